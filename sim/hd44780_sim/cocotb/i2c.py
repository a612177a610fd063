"""A design on SDA and SCL, with whichever adapter it turns out to address."""

from collections.abc import Callable
from typing import Any

import cocotb
from cocotb.handle import Force, Immediate, Release
from cocotb.triggers import First, ReadOnly, Timer

from ..hosts.buses import Buses, KnownWiring
from ..simulation import Simulation
from .signals import is_on, one_line, why_unanswered

_WIRING = {"sda": 0, "scl": 1}
_NEVER_IDLE = (
    "SDA and SCL were never high together. In Verilator a line that is let go reads 0 unless the "
    "bench has a pullup on it."
)


class _Line:
    """An open-drain line, with its pull-up.

    is_high: as the design leaves it. trouble: why the adapter cannot pull it low, if it cannot.
    """

    def __init__(self, name: str, signal: Any, read_at: Any, enable: Any) -> None:
        self._name = name
        self._own, self._input, self._enable = (
            None if each is None else one_line(name + suffix, each)
            for suffix, each in (("", signal), ("_in", read_at), ("_oe", enable))
        )
        self._net = signal
        self.watched = [each for each in (signal, enable) if each is not None]
        if not self.watched:
            raise ValueError(f"I²C needs {name}, or {name}_oe")
        self.is_high = True
        self.trouble = ""
        self._given: bool | None = None  # what the design's input was last told
        self._is_forced = self._is_tried = self._lacks_pull_up = False

    def sample(self) -> None:
        if not self._is_forced:
            is_low = not self._own or self._own.levels() == (0, 0)
            self.is_high = not (is_low and (not self._enable or self._enable.levels()[0]))

    async def show(self, pull_low: bool) -> bool:
        """Let the design see the bus. True if that took time."""
        level = self.is_high and not pull_low
        if self._input:
            if level == self._given:
                return False
            await _step()
            self._given = level
            self._input.put(level)
        elif self._enable:
            return False
        elif pull_low and self.is_high and not self._is_tried:
            self._is_tried = True
            self.trouble = "" if await self._takes_a_force() else why_unanswered(self._name)
        elif pull_low != self._is_forced and self._is_tried and not self.trouble:
            await _step()
            self._refuse_a_crash()
            self.force(pull_low)
        elif self._floats() and not is_on("ghdl"):
            self._lacks_pull_up = True
            await _step()
            if self._floats():
                self._net.value = Immediate(1)
        else:
            return False
        return True

    def force(self, pull_low: bool) -> None:
        """Overwriting would hide a 0 that the design puts on the line as SCL falls."""
        if pull_low != self._is_forced:
            self._is_forced = pull_low
            self._net.value = Force(0) if pull_low else Release()

    def _floats(self) -> bool:
        return str(self._net.value) == "Z"

    def _refuse_a_crash(self) -> None:
        """Icarus reports such a release twice, and cocotb has freed its callback by the second."""
        edges = (self._net.value_change, self._net.rising_edge, self._net.falling_edge)
        is_awaited = any(getattr(edge, "_callbacks", None) for edge in edges)
        if is_awaited and self._lacks_pull_up and is_on("icarus"):
            raise RuntimeError(
                f"another task waits on {self._name}, which would crash Icarus when the device "
                f"lets go of it; put `pullup ({self._name});` in the bench"
            )

    async def _takes_a_force(self) -> bool:
        """Try it while the line is high: a variable would keep our 0, and spoil the next bit."""
        await _step()
        if is_on("ghdl"):
            return False
        self._refuse_a_crash()
        seen = []
        for pull_low in (True, False):
            self.force(pull_low)
            await _step()
            seen.append(str(self._net.value) == "0")
        if all(seen):
            self._net.value = Immediate(1)
        return seen == [True, False]


def _step() -> Timer:
    return Timer(1, "step")


class I2cBus:
    """new_simulation: gives a module at power-on. now: the module's time."""

    def __init__(
        self,
        new_simulation: Callable[[], Simulation],
        now: Callable[[], int],
        *,
        sda: Any = None,
        scl: Any = None,
        sda_in: Any = None,
        scl_in: Any = None,
        sda_oe: Any = None,
        scl_oe: Any = None,
        address: int | None = None,
        backpack: str | None = None,
    ) -> None:
        if address is not None and (type(address) is not int or not 0 <= address <= 0x7F):
            raise ValueError(f"address must be a 7-bit I²C address such as 0x27, not {address!r}")
        self._sda, self._scl = _Line("sda", sda, sda_in, sda_oe), _Line("scl", scl, scl_in, scl_oe)
        attachment = KnownWiring(_WIRING, address, backpack)
        self._new_buses: Callable[[], Buses] = lambda: Buses(
            new_simulation(), "the design", attachment
        )
        self._buses, self._now = self._new_buses(), now
        self._was_idle = self._is_concluded = False
        self._notes: list[str] = []
        cocotb.start_soon(self._watch())

    def catch_up(self) -> Simulation:
        self._buses.look()
        self._buses.advance(self._now())
        return self._buses.simulation

    def conclude(self) -> Simulation:
        """The adapter is chosen for good, once the design has used one."""
        buses = self._buses
        if not self._is_concluded:
            self._is_concluded = buses.conclude(self._now())
        notes = self._notes if self._was_idle else [_NEVER_IDLE]
        buses.stimulus.notes += [note for note in notes if note not in buses.stimulus.notes]
        simulation = self.catch_up()
        if not self._is_concluded:
            self._buses = self._new_buses()
        return simulation

    async def _watch(self) -> None:
        """One task both watches and answers: Icarus can crash if a watched net is released."""
        sda, scl = self._sda, self._scl
        edges = [signal.value_change for signal in (*sda.watched, *scl.watched)]
        try:
            while True:
                await ReadOnly()  # lines that change at one time must reach the adapter together
                sda.sample()
                scl.sample()
                self._was_idle |= sda.is_high and scl.is_high
                self._buses.drive(self._now(), sda.is_high | scl.is_high << 1, 0b11)
                pull_low = not self._buses.sense(self._now())[1] & 1
                if not (await sda.show(pull_low) or await scl.show(False)):
                    await First(*edges)
                elif sda.trouble and not self._notes:
                    self._notes.append(f"The design gets no acknowledge, since {sda.trouble}.")
                    cocotb.log.warning(self._notes[0])
        finally:
            sda.force(False)  # the test has ended in mid-byte, and another may follow
            if not self._was_idle:
                cocotb.log.warning(_NEVER_IDLE)
