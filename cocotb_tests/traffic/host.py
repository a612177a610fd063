"""A host that writes down what it does, so that any simulator can play it later."""

import inspect
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from hd44780_sim.common.instructions import INSTRUCTIONS
from hd44780_sim.common.pins import DB, DB_OE, RS, RST, RW, E
from hd44780_sim.common.units import NS, SECOND, edge_time, edges_by

from .setups import Setup

BF = 0x80
OPEN = 0x0F  # DB3-0 on their pull-ups


class Step(NamedTuple):
    """The pins from `time` on.

    check: called just before they change, with the design's bus word and its scan word after each
        edge so far. It raises AssertionError.
    """

    time: int
    pins: int
    check: Callable | None = None
    origin: str = ""  # the line that asked for the check


class Traffic(NamedTuple):
    """A run from power-on. The last step marks its end."""

    setup: Setup
    steps: list[Step]

    @property
    def clocks(self):
        return edges_by(self.steps[-1].time, self.setup.clock_hz)


class Host:
    """Methods that send whole transfers keep the datasheet's rules, and wait until they are done.

    width: how many data lines the host believes that the chip is using.
    spare: the level of DB3-0 while it uses four.
    fell: when E last fell.
    powered: when the chip last came out of reset.
    """

    def __init__(self, setup):
        self.setup = setup
        self.config = setup.config
        self.steps = []
        self.time = self.pins = self.fell = self.powered = 0
        self.width, self.spare = setup.wake or 8, OPEN
        # The synchronous front end sees only what lasts until an edge.
        self._half_cycle = edge_time(1, setup.clock_hz) if setup.bus == "sync" else 250 * NS

    def traffic(self):
        return Traffic(self.setup, [*self.steps, Step(self.time, self.pins)])

    # Time

    @property
    def edge(self):
        """How many edges have come."""
        return edges_by(self.time, self.setup.clock_hz)

    def ticks(self, count):
        """That many half-periods of the oscillator, in ps."""
        return -(-count * SECOND // (2 * self.setup.osc_hz))

    def wait(self, time):
        self.time += time

    def wait_until(self, time):
        self.time = max(self.time, time)

    def wait_ticks(self, count):
        self.wait(self.ticks(count))

    def wait_for_edge(self, edge):
        self.wait_until(edge_time(edge, self.setup.clock_hz))

    def wait_as_printed(self, time):
        """A wait from a datasheet, which is for 270 kHz, counted from the last fall of E."""
        self.wait_until(self.fell + time * 270_000 // self.setup.osc_hz)

    # Pins

    def set(self, pins, check=None):
        if self.pins & ~pins & E:
            # A simulator would have to choose between the old levels and the new.
            assert pins == self.pins & ~E, "E falls alone"
            self.fell = self.time
        self.steps.append(Step(self.time, pins, check, _caller() if check else ""))
        self.pins = pins
        self.time += 1

    def expect(self, check):
        self.set(self.pins, check)

    def expect_bus(self, byte, mask=DB):
        self.expect(partial(_drives, byte, mask))

    def raise_e(self, pins):
        self.set(pins)
        self.set(pins | E)
        self.wait(self._half_cycle)

    def lower_e(self):
        self.set(self.pins & ~E)
        self.wait(self._half_cycle)

    def strobe(self, pins):
        self.raise_e(pins)
        self.lower_e()

    def reset(self, clocks=2):
        self.set(self.pins | RST)
        self.wait_for_edge(self.edge + clocks)
        self.powered = self.time
        self.set(self.pins & ~RST)
        self.width, self.spare = self.setup.wake or 8, OPEN

    # Transfers, with no wait after them

    def nibble(self, nibble, pins=0):
        self.strobe(pins | nibble << 4 | self.spare)

    def send(self, pins, byte=DB):
        if self.width == 8:
            self.strobe(pins | byte)
        else:
            self.nibble(byte >> 4, pins)
            self.nibble(byte & 0xF, pins)

    def receive(self, pins, byte, mask=DB):
        halves = [(byte | OPEN, mask | OPEN), (byte << 4 & DB | OPEN, mask << 4 & DB | OPEN)]
        for expected in [(byte, mask)] if self.width == 8 else halves:
            self.raise_e(pins | RW | DB)
            self.expect_bus(*expected)
            self.lower_e()

    def expect_status(self, byte, mask=DB):
        self.receive(0, byte, mask)

    def expect_busy(self):
        self.expect_status(BF, mask=BF)

    # Transfers, each with its execution time

    def rest(self, ticks):
        self.wait_until(self.fell + self.ticks(ticks))

    def cmd(self, *instructions):
        chip = self.config.chip
        for byte in instructions:
            self.send(0, byte)
            instruction = INSTRUCTIONS[byte]
            self.rest(chip.clear_ticks if instruction.is_slow else chip.instruction_ticks)
            if instruction.eight_bit is not None:
                self.width = 8 if instruction.eight_bit else 4

    def data(self, codes):
        for code in codes:
            self.send(RS, code)
            self.rest(self.config.chip.data_ticks)

    def expect_data(self, codes):
        for code in codes:
            self.receive(RS, code)
            self.rest(self.config.chip.data_ticks)

    def function_set(self, duty):
        lines_and_font = {8: 0x00, 11: 0x04, 16: 0x08}[duty]
        self.cmd((0x30 if self.width == 8 else 0x20) | lines_and_font)

    def await_power_on(self):
        chip, is_quick = self.config.chip, self.setup.wake or self.setup.quick_start
        self.wait_until(
            self.powered + self.ticks(chip.clear_ticks if is_quick else chip.power_on_ticks)
        )

    def restart(self, width=8, duty=16):
        """Reset, then the fewest instructions that choose a bus and a duty and show the display."""
        self.reset()
        self.await_power_on()
        if width != self.width:
            self.cmd(0x20 if width == 4 else 0x30)
        self.function_set(duty)
        self.cmd(0x0C)


def _drives(byte, mask, bus, scans):
    if not bus & DB_OE:
        raise AssertionError("the chip does not drive DB")
    if (bus ^ byte) & mask:
        raise AssertionError(f"read {bus & mask:02X}, expected {byte & mask:02X}")


def _caller():
    frame = inspect.currentframe()
    while frame.f_code.co_filename == __file__ or frame.f_code.co_name.startswith("expect"):
        frame = frame.f_back
    return f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}, {frame.f_code.co_name}"
