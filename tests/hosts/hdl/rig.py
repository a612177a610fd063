"""Designs made from a port list alone, so that what is read from names needs no compiler."""

import re
from pathlib import Path

from hd44780_sim.hosts.hdl.design import Design, Port
from hd44780_sim.hosts.hdl.files import Source
from hd44780_sim.hosts.hdl.hookup import Choices, hook_up
from hd44780_sim.hosts.hdl.verilog.text import units_of

BUS = "out rs, out e, out db:8"


def hookup(ports, body="", *, folder=Path(__file__).parent, files=(), **choices):
    """`ports` is like `in clk, out db:8`, with `db:4:8` for bits 11 to 8."""
    made = []
    for entry in ports.split(","):
        direction, name, *numbers = re.split(r"[ :]", entry.strip())
        made.append(Port(name, direction, *map(int, numbers)))
    text = f"module top({', '.join(port.name for port in made)}); {body}\nendmodule"
    design = Design(units_of(re.sub("//.*", "", text)), made, None, [])
    return hook_up(design, Choices(**choices), [Source(folder / "top.v", text), *files])
