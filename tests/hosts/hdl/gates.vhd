-- Puts a pseudo-random number through all that synthesis has a gate for, and shows the results.
library ieee;
use ieee.std_logic_1164.all;

entity pad is
  port (level, enable : in std_logic; pin : inout std_logic; seen : out std_logic);
end;

architecture rtl of pad is
begin
  pin <= level when enable = '1' else 'Z';
  seen <= pin;
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity gates is
  port (
    clk, reset_n : in std_logic;
    sums, logic, stored, chosen : out std_logic_vector(7 downto 0);
    tests : out std_logic_vector(0 to 7);
    kept : inout std_logic_vector(3 downto 0);
    pin : inout std_logic;
    seen, latched : out std_logic
  );
end;

architecture rtl of gates is
  type bytes is array (0 to 63) of std_logic_vector(7 downto 0);
  signal ram : bytes := (1 => x"31", 40 => x"7E", others => x"20");
  constant letters : string := "abcdefghijklmnopqrstuvwxyz012345";
  signal wide : std_logic_vector(63 downto 0) := x"0123456789ABCDEF";
  signal noise : unsigned(15 downto 0);
  signal a, b : signed(7 downto 0);
  signal small : integer range 0 to 7;
begin
  a <= signed(noise(7 downto 0));
  b <= signed(noise(15 downto 9) & '1');
  small <= to_integer(noise(10 downto 8));
  inner: entity work.pad port map (noise(0), noise(3), pin, seen);

  process (clk, reset_n)
  begin
    if reset_n = '0' then
      noise <= x"ACE1";
    elsif rising_edge(clk) then
      noise <= noise(14 downto 0) & (noise(15) xor noise(13) xor noise(12) xor noise(10));
    end if;
  end process;

  process (clk)
  begin
    if falling_edge(clk) then
      case small is
        when 0 => sums <= std_logic_vector(a + b);
        when 1 => sums <= std_logic_vector(resize(unsigned(a * b), 8));
        when 2 => sums <= std_logic_vector(a / b);
        when 3 => sums <= std_logic_vector(a mod b);
        when 4 => sums <= std_logic_vector(a rem b);
        when 5 => sums <= std_logic_vector(unsigned(a) / unsigned(b) - unsigned(a) mod 10);
        when others => sums <= std_logic_vector(-a);
      end case;
      logic <= std_logic_vector(shift_right(a, small) xor (shift_left(b, small) nand a))
        xor std_logic_vector(rotate_left(unsigned(b), small));
      if noise(1) = '1' then
        ram(to_integer(noise(13 downto 8))) <= std_logic_vector(a);
        wide(to_integer(noise(7 downto 2))) <= noise(15);
      end if;
      stored <= ram(to_integer(noise(5 downto 0)));
      chosen <= wide(8 * small + 7 downto 8 * small)
        xor std_logic_vector(to_unsigned(character'pos(letters(to_integer(noise(4 downto 0)) + 1)), 8));
      if small = 1 then kept <= "ZZ1Z"; elsif small = 2 then kept <= std_logic_vector(a(3 downto 0)); end if;
    end if;
  end process;

  tests(0) <= '1' when a < b else '0';
  tests(1) <= '1' when unsigned(a) >= unsigned(b) else '0';
  tests(2) <= '1' when to_integer(a) > -20 else '0';
  tests(3) <= '1' when small /= 3 else '0';
  tests(4 to 7) <= kept and "0110";
  latched <= noise(9) when clk = '0';
end;
