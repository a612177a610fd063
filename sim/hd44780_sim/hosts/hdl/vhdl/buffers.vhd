-- The vendors' plain buffers, for a driver that brings no stand-ins of its own.

library ieee; use ieee.std_logic_1164.all;
entity BUFG is
  port (O : out std_logic; I : in std_logic);
end;
architecture plain of BUFG is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity BUFGP is
  port (O : out std_logic; I : in std_logic);
end;
architecture plain of BUFGP is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity BUFH is
  port (O : out std_logic; I : in std_logic);
end;
architecture plain of BUFH is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity BUF is
  port (O : out std_logic; I : in std_logic);
end;
architecture plain of BUF is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity IBUF is
  generic (IOSTANDARD, SLEW : string := ""; DRIVE : integer := 0; DIFF_TERM, IBUF_LOW_PWR : boolean := false);
  port (O : out std_logic; I : in std_logic);
end;
architecture plain of IBUF is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity IBUFG is
  generic (IOSTANDARD, SLEW : string := ""; DRIVE : integer := 0; DIFF_TERM, IBUF_LOW_PWR : boolean := false);
  port (O : out std_logic; I : in std_logic);
end;
architecture plain of IBUFG is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity OBUF is
  generic (IOSTANDARD, SLEW : string := ""; DRIVE : integer := 0; DIFF_TERM, IBUF_LOW_PWR : boolean := false);
  port (O : out std_logic; I : in std_logic);
end;
architecture plain of OBUF is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity IBUFDS is
  generic (IOSTANDARD, SLEW : string := ""; DRIVE : integer := 0; DIFF_TERM, IBUF_LOW_PWR : boolean := false);
  port (O : out std_logic; I, IB : in std_logic);
end;
architecture plain of IBUFDS is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity IBUFGDS is
  generic (IOSTANDARD, SLEW : string := ""; DRIVE : integer := 0; DIFF_TERM, IBUF_LOW_PWR : boolean := false);
  port (O : out std_logic; I, IB : in std_logic);
end;
architecture plain of IBUFGDS is begin O <= I; end;

library ieee; use ieee.std_logic_1164.all;
entity OBUFT is
  generic (IOSTANDARD, SLEW : string := ""; DRIVE : integer := 0; DIFF_TERM, IBUF_LOW_PWR : boolean := false);
  port (O : out std_logic; I, T : in std_logic);
end;
architecture plain of OBUFT is begin O <= I when T = '0' else 'Z'; end;

library ieee; use ieee.std_logic_1164.all;
entity IOBUF is
  generic (IOSTANDARD, SLEW : string := ""; DRIVE : integer := 0; DIFF_TERM, IBUF_LOW_PWR : boolean := false);
  port (O : out std_logic; IO : inout std_logic; I, T : in std_logic);
end;
architecture plain of IOBUF is begin IO <= I when T = '0' else 'Z'; O <= IO; end;

library ieee; use ieee.std_logic_1164.all;
entity GLOBAL is
  port (a_in : in std_logic; a_out : out std_logic);
end;
architecture plain of GLOBAL is begin a_out <= a_in; end;

library ieee; use ieee.std_logic_1164.all;
entity SB_GB is
  port (USER_SIGNAL_TO_GLOBAL_BUFFER : in std_logic; GLOBAL_BUFFER_OUTPUT : out std_logic);
end;
architecture plain of SB_GB is begin GLOBAL_BUFFER_OUTPUT <= USER_SIGNAL_TO_GLOBAL_BUFFER; end;
