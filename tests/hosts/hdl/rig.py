"""Designs made from a port list alone, so that what is read from names needs no compiler."""

import re
from pathlib import Path

from hd44780_sim.hosts.hdl.design import Design, Port
from hd44780_sim.hosts.hdl.files import Source
from hd44780_sim.hosts.hdl.port_map import Choices, map_ports
from hd44780_sim.hosts.hdl.verilog.reading import read_members

BUS = "out rs, out e, out db:8"


def port_map(ports, body="", *, folder=Path(__file__).parent, files=(), **choices):
    """`ports` is like `in clk, out db:8`, with `db:4:8` for bits 11 to 8."""
    made = []
    for entry in ports.split(","):
        direction, name, *numbers = re.split(r"[ :]", entry.strip())
        made.append(Port(name, direction, *map(int, numbers)))
    text = f"module top({', '.join(port.name for port in made)}); {body}\nendmodule"
    source = Source(folder / "top.v", text)
    units = [member.unit for member in read_members([source])[0]]
    return map_ports(Design(units, made, None, [], sources=[source, *files]), Choices(**choices))
