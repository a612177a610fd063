"""Shrunken traffic as scripts that a person can read, edit and run."""

from itertools import pairwise

from cocotb_tests.traffic.host import Step, Traffic
from cocotb_tests.traffic.player import Player
from cocotb_tests.traffic.setups import NOISE, Setup
from hd44780_parts import find_module
from hd44780_sim.common.pins import DB, RS, RST, RW, E
from hd44780_sim.common.units import NS
from hd44780_sim.recordings.files.formats.script.playing import script_stimulus

from .shrink import up_to_mismatch

_NAMES = {"RST": RST, "E": E, "RW": RW, "RS": RS}
_VERBS = {0: "cmd {:02X}", RS: "data {:02X}", RW: "read status", RS | RW: "read data"}
_PYTHON_SCRIPT = '''\
"""From the checkout's root: PYTHONPATH=. .venv/bin/python THIS_FILE

{mismatch}
"""

from tests.soak.scripts import RS, RST, RW, E, Setup, replay

SETUP = {setup!r}
CHANGES = [  # a time in ps, and the pins from then on
{changes}]

if __name__ == "__main__":
    replay(SETUP, CHANGES)
'''


def replay(setup, changes, design=None):
    Player(setup, design).play(Step(*change) for change in changes)
    print("The design and the model agree.")


def python_script(traffic, mismatch):
    """Exact, whatever the traffic does."""
    changes = ""
    for time, pins, *_ in traffic.steps:
        levels = [name for name, pin in _NAMES.items() if pins & pin] + [f"0x{pins & DB:02X}"]
        changes += f"    ({time:_}, {' | '.join(levels)}),\n"
    return _PYTHON_SCRIPT.format(mismatch=mismatch, setup=traffic.setup, changes=changes)


def lcd_script(traffic, make_design):
    """The same strobes for `hd44780 replay`, or None if they do not fail there.

    That has no reset, keeps to the bus limits, and runs the asynchronous bus at 540 kHz.
    """
    chip, font = traffic.setup.chip, traffic.setup.font
    setup = Setup(chip, "japanese" if font == NOISE else font)
    module = find_module("16x2", chip=chip)
    lead_in = module.limits.address_setup + module.limits.enable_high_write

    steps, times = ["power-on"], [0]
    for before, after in pairwise(traffic.steps):
        if before.pins & ~after.pins & E:
            steps.append(_VERBS[before.pins & (RS | RW)].format(before.pins & DB))
            times.append(after.time)
    times.append(traffic.steps[-1].time + lead_in)
    text = f"# hd44780 replay THIS_FILE --engine lockstep --chip {chip} --font {setup.font}\n"
    for step, (time, next_time) in zip(steps, pairwise(times), strict=True):
        text += f"{step} then {max(-((time + lead_in - next_time) // NS), 0)}ns\n"

    changes = script_stimulus(text, module, setup.config.font).changes
    played = Traffic(setup, [Step(*change) for change in changes])
    return text if up_to_mismatch(played, make_design) else None
