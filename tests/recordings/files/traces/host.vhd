-- Wrote the traces beside it: ghdl -a host.vhd && ghdl -r bench --vcd=ghdl.vcd --fst=ghdl.fst
library ieee;
use ieee.std_logic_1164.all;

entity bench is
end;

architecture behaviour of bench is
  type phase_type is (waking, writing);
  signal phase : phase_type;
  signal LCD_RS, LCD_EN : std_logic;
  signal LCD_RW : std_logic := 'L';
  signal LCD_DATA : std_logic_vector(7 downto 0);
begin
  process
    procedure put(rs : std_logic; value : std_logic_vector(7 downto 0); idle : time) is
    begin
      LCD_RS <= rs;
      LCD_DATA <= value;
      wait for 100 ns;
      LCD_EN <= 'H';
      wait for 500 ns;
      LCD_EN <= '0';
      wait for 50 ns;
      LCD_DATA <= (others => 'Z');
      wait for idle;
    end;
  begin
    wait for 1 us;
    LCD_EN <= '0';
    wait for 50 ms;
    put('0', x"30", 5 ms);
    put('0', x"30", 200 us);
    put('0', x"30", 200 us);
    put('0', x"38", 100 us);
    put('0', x"0C", 100 us);
    put('0', x"01", 3 ms);
    phase <= writing;
    put('1', "LHLLHLLL", 100 us);
    put('1', x"44", 100 us);
    put('0', x"C1", 100 us);
    put('1', x"4C", 100 us);
    wait;
  end process;
end;
