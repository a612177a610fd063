-- Clocks a driver, and reports the changes of its lines. process.py has the protocol.
$context
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity hd44780_bench is
  generic (bench_commands, bench_replies : string := "");
end;

architecture bench of hd44780_bench is
  subtype bench_word is std_logic_vector(63 downto 0);
  signal bench_clock : std_logic := '0';
  signal bench_switches, bench_outside : bench_word := (others => '0');
  -- A type of its own, as the driver's packages may give the usual ones an arithmetic "/=".
  type bench_levels is array (0 to $lines - 1) of std_ulogic;
  signal bench_lines : bench_levels;

  -- The outside drives weakly, so that the driver's own level shows. It reads a strong one.
  function bench_weak(level : std_logic) return std_logic is
  begin
    if level = '1' then return 'H'; else return 'L'; end if;
  end;
  function bench_same(level : std_logic) return std_logic is begin return level; end;
  function bench_same(levels : std_logic_vector) return std_logic_vector is begin return levels; end;

  $declarations
begin
  $statements

  process
    file commands : text open read_mode is bench_commands;
    file replies : text open write_mode is bench_replies;
    constant letters : string(1 to 9) := "xx01zxzzx";
    variable command, reply : line;
    variable ticks, tick, changes : integer;
    variable switches, outside, stop : bit_vector(63 downto 0);
    variable before : bench_levels := (others => '-');

    procedure report_change is
      variable letter : character;
    begin
      changes := changes + 1;
      write(reply, tick);
      write(reply, ' ');
      for at in bench_lines'range loop
        letter := letters(std_ulogic'pos(bench_lines(at)) + 1);
        if changes = 2048 or (stop(at) = '1' and letter /= letters(std_ulogic'pos(before(at)) + 1)) then
          ticks := tick;
        end if;
        write(reply, letter);
      end loop;
      writeline(replies, reply);
      before := bench_lines;
    end;
  begin
    while not endfile(commands) loop
      readline(commands, command);
      read(command, ticks);
      read(command, switches);
      read(command, outside);
      read(command, stop);
      bench_switches <= to_stdlogicvector(switches);
      bench_outside <= to_stdlogicvector(outside);
      tick := 0;
      changes := 0;
      wait for 1 fs;
      loop
        if bench_lines /= before then report_change; end if;
        exit when tick >= ticks;
        tick := tick + 1;
        if tick mod 4096 = 0 then writeline(replies, reply); end if;
        bench_clock <= not bench_clock;
        wait for $tick;
      end loop;
      write(reply, tick);
      write(reply, string'(" ."));
      writeline(replies, reply);
    end loop;
    assert false report "nobody is listening" severity failure;
  end process;
end;
