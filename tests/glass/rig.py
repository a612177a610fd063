"""Short ways to get a frame, and to say what it should hold."""

from functools import cache

from hd44780_fonts import load_font
from hd44780_parts import find_module
from hd44780_sim.recordings.files.formats.script.playing import script_stimulus
from hd44780_sim.simulation import Simulation

FONT = load_font("japanese")
BLOCK = 0xFF  # every dot lit


def start(name, *, chip=None, engine="model"):
    return Simulation(find_module(name, chip=chip), FONT, engine=engine)


def play(simulation, script):
    """Run a script whose steps are parted by semicolons."""
    simulation.play(script_stimulus(script.replace(";", "\n"), simulation.module, FONT))
    return simulation


@cache
def shown(name, script, **options):
    """The frame at the end of a script, and the module."""
    simulation = play(start(name, **options), script)
    return simulation.finish().frame, simulation.module


def dots_of(rows_of_codes, dot_rows=8):
    """The dots that the ROM holds for these characters."""
    return [
        "".join(f"{FONT.image[16 * code + y]:05b}" for code in codes).translate({48: ".", 49: "#"})
        for codes in rows_of_codes
        for y in range(dot_rows)
    ]
