"""A board on a desk, wired up from the manual's table of pins, under Verilator."""

import re
import subprocess
from pathlib import Path

import numpy as np

from hd44780_sim.engines.rtl.build import link_with_design
from hd44780_sim.toolchain.cache import cached, digest
from hd44780_sim.toolchain.programs import run_program
from hd44780_sim.toolchain.simulators import OLDEST_FOR_COCOTB, find_verilator

from .block_rams import BLOCK_RAMS
from .pll import pll_outputs

HERE = Path(__file__).parent
OSCILLATORS = {
    "icebreaker": ("35", 12e6),
    "icestick": ("21", 12e6),
    "tang-nano-9k": ("52", 27e6),
    "ulx3s": ("G2", 25e6),
}
CHANGE = np.dtype([("time", "<i8"), ("word", "<i8")])

# The bit of the output word at which each row of the manual's table starts, and its width.
OUTPUTS = {"DB0-7": (0, 8), "driving": (8, 8), "READY": (16, 1), "DIR": (17, 1)}
OUTPUTS |= {"USB serial": (18, 1), "HSYNC": (32, 1), "VSYNC": (33, 1)}
OUTPUTS |= {"Red": (34, 4), "Green": (38, 4), "Blue": (42, 4), "HDMI": (46, 4)}
_MONITOR = ("HSYNC", "VSYNC", "Red", "Green", "Blue", "HDMI")
# A panel takes the monitors' place.
OUTPUTS |= {pin: (32 + bit, 1) for bit, pin in enumerate(("SCK", "SDA", "D/C", "CS", "RES"))}
OUTPUTS |= {"panel": (32, 5)}
_CONTROLS = ("RS", "R/W", "E", "E2")


def documented_pins(board, page="fpga.md"):
    """The package's pins for each signal, from the lowest bit."""
    manual = (HERE.parents[2] / "docs" / page).read_text(encoding="utf-8")
    table = re.search(r"(?m)^\| Signal \| `icebreaker`.*\n.*\n(\|.*\n)+", manual)[0].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table)
    column = header.index(f"`{board.name}`")
    return {row[0]: row[column].split("(")[-1].rstrip(")").split() for row in rows}


def _wiring(board, ports, panel):
    nets = {OSCILLATORS[board.name][0]: "clocks[0]"}
    signals = documented_pins(board)
    if panel:
        signals = {name: pins for name, pins in signals.items() if name not in _MONITOR}
        signals |= documented_pins(board, "panels.md")
    for signal, pins in signals.items():
        for bit, pin in enumerate(pins):
            if signal in _CONTROLS:
                nets[pin] = f"inputs[{_CONTROLS.index(signal)}]"
            elif signal in OUTPUTS:
                nets[pin] = (
                    f"{'db' if signal == 'DB0-7' else 'outputs'}[{OUTPUTS[signal][0] + bit}]"
                )
    buses = {}
    for pin, port in ports.items():
        name, _, bit = port.rstrip("]").partition("[")
        if "pulled_up" not in name and ("tmds" not in name or name.endswith("__p")):
            buses.setdefault(name, {})[int(bit or 0)] = nets[pin]
    connections = (
        f".{name}({{{', '.join(bits[bit] for bit in sorted(bits, reverse=True))}}})"
        for name, bits in buses.items()
    )
    return f"""module desk (input [3:0] clocks, controls, inout [7:0] db,
                            output [3:0] flags, output [17:0] video);
        wire [3:0] inputs = controls;
        wire [49:16] outputs;
        assign flags = outputs[19:16], video = outputs[49:32];
        top fpga ({", ".join(connections)});
        endmodule\n"""


class Trace:
    """All that a board's outputs did. Index it by a name in `OUTPUTS` for each change's level."""

    def __init__(self, changes):
        self.times, self._words = changes["time"], changes["word"]

    def __getitem__(self, signal):
        return self._field(self._words, signal)

    def at(self, times, signal):
        return self._field(self._words[np.searchsorted(self.times, times, "right") - 1], signal)

    def edges(self, signal, to, bit=0):
        levels = (self[signal] >> bit & 1).astype(np.int8)
        return self.times[1:][np.diff(levels) == (1 if to else -1)]

    @staticmethod
    def _field(words, signal):
        first, width = OUTPUTS[signal]
        return (words >> first & (1 << width) - 1).astype(np.uint8)


class Desk:
    def __init__(self, board, chip, panel=False):
        oscillator_hz = OSCILLATORS[board.name][1]
        self._clocks = [oscillator_hz, *pll_outputs(chip.verilog, oscillator_hz)]
        ours = (HERE / "cells.v").read_text() + BLOCK_RAMS
        theirs = chip.library
        for name in [*re.findall(r"(?m)^module (\w+)", ours), "SB_PLL40_CORE", "SB_PLL40_PAD"]:
            theirs = re.sub(rf"(?m)^module {name}\b", f"module unused_{name}", theirs)
        verilog = _wiring(board, chip.ports, panel) + ours + theirs + chip.verilog
        main = (HERE / "desk.cpp").read_text()

        def fill(folder):
            (folder / "desk.sv").write_text(verilog)
            (folder / "desk.cpp").write_text(main)
            options = "--cc -O3 --flatten --no-timing --pins-inout-enables -Wno-fatal -Wno-lint"
            options += " -Wno-ASSIGNIN --x-initial fast --x-assign fast --top-module desk desk.sv"
            run_program([find_verilator(OLDEST_FOR_COCOTB), *options.split()], cwd=folder)
            link_with_design(folder, "desk.cpp", "run", "-O1")

        self._program = cached(f"benches/{digest(verilog, main)}", fill) / "run"

    def run(self, changes, *, until, video_from=None):
        """From the end of configuration, with the host's changes on the header."""
        host = np.array([(time, pins & 0xFFF) for time, pins in changes], CHANGE).tobytes()
        arguments = map(str, (until, until if video_from is None else video_from, *self._clocks))
        output = subprocess.check_output([self._program, *arguments], input=host)
        return Trace(np.frombuffer(output, CHANGE))
