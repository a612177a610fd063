"""The vendors' plain buffers, for a driver that brings no stand-ins of its own."""

from pathlib import Path

from ..files import Source

_PAD = (
    'generic (IOSTANDARD, SLEW : string := ""; DRIVE : integer := 0; '
    "DIFF_TERM, IBUF_LOW_PWR : boolean := false);"
)
_ICE_IN, _ICE_OUT = "USER_SIGNAL_TO_GLOBAL_BUFFER", "GLOBAL_BUFFER_OUTPUT"
_SWITCHED = "<= I when T = '0' else 'Z'"
# Names, generics, ports and statements.
_KINDS = (
    ("BUFG BUFGP BUFH BUF", "", "O : out; I : in;", "O <= I"),
    ("IBUF IBUFG OBUF", _PAD, "O : out; I : in;", "O <= I"),
    ("IBUFDS IBUFGDS", _PAD, "O : out; I, IB : in;", "O <= I"),
    ("OBUFT", _PAD, "O : out; I, T : in;", f"O {_SWITCHED}"),
    ("IOBUF", _PAD, "O : out; IO : inout; I, T : in;", f"O <= IO; IO {_SWITCHED}"),
    ("GLOBAL", "", "a_in : in; a_out : out;", "a_out <= a_in"),
    ("SB_GB", "", f"{_ICE_IN} : in; {_ICE_OUT} : out;", f"{_ICE_OUT} <= {_ICE_IN}"),
)
BUFFERS = Source(
    Path(__file__),
    "".join(
        f"library ieee; use ieee.std_logic_1164.all; entity {name} is {generics} "
        f"port ({ports.replace(';', ' std_logic;')[:-1]}); end;\n"
        f"architecture plain of {name} is begin {statements}; end;\n"
        for names, generics, ports, statements in _KINDS
        for name in names.split()
    ),
)
