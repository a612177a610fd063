"""The netlist of standard cells beside the model, from X."""

import random

from cocotb_tests.ports.bench import play
from cocotb_tests.ports.stimuli import controller, every_glyph, for_controller, rude
from cocotb_tests.traffic.setups import Setup
from hd44780_sim.cli.verilog import export

# A clock for each tick, as a chip with its own oscillator would have. It also suits a slow run.
SETUP = Setup("hd44780u", "japanese", 540_000)
BUILD = controller(SETUP, target="asic")
RUDE_CLOCKS = 30_000


def verilog():
    return export("--target", "asic", "--clock", str(SETUP.clock_hz))


def play_on_gates(mapped, steps, folder):
    return play(BUILD, steps, folder, change=lambda _: mapped.verilog)


def clocks_in_lockstep(mapped, folder):
    """Every glyph and all of CGRAM; then, from X again, a host that breaks every rule."""
    glyphs = for_controller(BUILD, every_glyph(SETUP), random.Random(0))
    runs = {"glyphs": glyphs, "rude": rude(BUILD, SETUP, RUDE_CLOCKS)}
    return sum(play_on_gates(mapped, steps, folder / name) for name, steps in runs.items())
