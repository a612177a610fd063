"""The cocotb tests, which run inside the simulator. `bench.LockstepBench` starts them."""

import json
import pickle
import sys
import time
from array import array
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge, Timer

from hd44780_sim.common.engine import Samples
from hd44780_sim.common.pins import BUS_OUTPUTS, SCAN_OUTPUTS
from hd44780_sim.common.units import MS, edge_time, edges_by
from hd44780_sim.engines.lockstep import Mismatch

from .bench import HISTORY
from .traffic.player import Player, WrongAnswer
from .waveform import write_waveform

_UNKNOWN = str.maketrans("01XZxz", "001111")


class SimulatedDesign:
    """The bench's controller. Time passes in its coroutines, and `Lockstep` then sees the result.

    An edge's outputs are read 1 ps after it, pins change no sooner than that, and their effect is
    read 1 ps later. The period is a few ps too long, which leaves room for all three.
    """

    def __init__(self, dut, clock_hz):
        self._dut = dut
        self._clock_hz = clock_hz
        self._period = (edge_time(1, clock_hz) + 5) // 2 * 2
        self._now = 0
        self._bus = 0
        self.samples = Samples(array("H"), array("Q"))

    async def run_clock(self):
        """Edge n comes n periods from the start."""
        await Timer(self._period // 2)
        Clock(self._dut.clk, self._period, impl="gpi").start(start_high=False)

    async def _wait_until(self, time):
        if time > self._now:
            await Timer(time - self._now)
            self._now = time

    async def pass_edges(self, clocks):
        bus, scan = self.samples
        end = len(scan) + clocks
        while count := min(end - len(scan), HISTORY):
            await self._wait_until((len(scan) + count) * self._period + 1)
            new_bus = self._read(self._dut.bus_history, "H", count, BUS_OUTPUTS)
            scan += self._read(self._dut.scan_history, "Q", count, SCAN_OUTPUTS)
            bus += new_bus
        self._bus = bus[-1]

    async def drive(self, step):
        edge = edges_by(step.time, self._clock_hz)
        await self._wait_until(
            edge * self._period + 1 + step.time - edge_time(edge, self._clock_hz)
        )
        self._dut.pins.value = step.pins
        await self._wait_until(self._now + 1)
        (self._bus,) = self._read(self._dut.bus, "H", 1, BUS_OUTPUTS)

    def _read(self, signal, typecode, count, outputs):
        """The newest `count` words of a history, oldest first."""
        words = array(typecode)
        width = 8 * words.itemsize
        bits = str(signal.value)[: count * width]
        try:
            words.frombytes(int(bits, 2).to_bytes(count * words.itemsize, "little"))
        except ValueError:
            unknown = int(bits.translate(_UNKNOWN), 2)
            while not unknown % (1 << width):
                unknown >>= width
            names = ", ".join(name for name, mask in outputs.items() if unknown & mask)
            raise Mismatch(f"X or Z on {names} by {self._now / MS:.6f} ms") from None
        if sys.byteorder == "big":
            words.byteswap()
        return words

    # The part of `Engine` that `Lockstep` uses.

    def record(self, clocks):
        return Samples(*(words[-clocks:] for words in self.samples))

    def set_pins(self, pins):
        """`drive` has done it."""

    def bus(self):
        return self._bus


def _traffic():
    return pickle.loads(Path("traffic.pickle").read_bytes())


def _report(clocks, started):
    result = {"clocks": clocks, "seconds": time.process_time() - started}
    Path("result.json").write_text(json.dumps(result))


@cocotb.test()
async def lockstep(dut):
    traffic = _traffic()
    design = SimulatedDesign(dut, traffic.setup.clock_hz)
    player = Player(traffic.setup, design)
    started = time.process_time()
    cocotb.start_soon(design.run_clock())
    try:
        for step in traffic.steps:
            for clocks in player.blocks_before(step):
                await design.pass_edges(clocks)
                player.run(clocks)
            player.check(step)
            await design.drive(step)
            player.lockstep.set_pins(step.pins)
    except (Mismatch, WrongAnswer) as error:
        path = Path("failure.vcd").absolute()
        write_waveform(path, traffic, design.samples, player.lockstep.clocks_compared)
        Path("failure.txt").write_text(f"{error}\nWaveform: {path}")
        raise
    _report(player.lockstep.clocks_compared, started)


@cocotb.test()
async def only_wake(dut):
    """The yardstick for lockstep's speed."""
    clocks = _traffic().clocks
    started = time.process_time()
    Clock(dut.clk, 2, impl="gpi").start(start_high=False)
    edge = RisingEdge(dut.clk)
    for _ in range(clocks):
        await edge
    _report(clocks, started)
