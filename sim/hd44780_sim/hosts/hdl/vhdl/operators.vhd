-- Operators that GHDL's synthesis lacks, made of those that it has.

library ieee; use ieee.std_logic_1164.all;
package hd44780_operators is
  function "<=" (l, r : std_logic_vector) return boolean;
  function ">=" (l, r : std_logic_vector) return boolean;
  function "abs" (r : integer) return integer;
  function "**" (l, r : integer) return integer;
end;

package body hd44780_operators is
  function "<=" (l, r : std_logic_vector) return boolean is begin return not (r < l); end;
  function ">=" (l, r : std_logic_vector) return boolean is begin return not (l < r); end;

  function "abs" (r : integer) return integer is
  begin
    if r < 0 then return -r; else return r; end if;
  end;

  function "**" (l, r : integer) return integer is
    variable power : integer := 1;
  begin
    for step in 1 to 30 loop
      if step <= r then power := power * l; end if;
    end loop;
    return power;
  end;
end;
