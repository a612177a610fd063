"""Serving a design on SDA and SCL."""

import cocotb
from cocotb.handle import Force, Immediate, Release
from cocotb.triggers import First, ReadOnly, Timer

from ..hosts.hdl.device.i2c import NEVER_IDLE, I2cBus, Line
from .signals import is_on, read, why_unanswered


class _Net:
    """Our side of a line. trouble: why the adapter cannot pull it low, if it cannot."""

    def __init__(self, line: Line) -> None:
        self._line, self._net = line, line.watched[0]
        self.trouble = ""
        self._given: bool | None = None  # what the design's input was last told
        self._is_tried = self._lacks_pull_up = False

    async def show(self, pull_low: bool) -> bool:
        """Let the design see the bus. True if that took time."""
        line = self._line
        level = line.is_high and not pull_low
        if line.input:
            if level == self._given:
                return False
            await _step()
            self._given = level
            line.input.members[0].value = int(level)
        elif line.enable:
            return False
        elif pull_low and line.is_high and not self._is_tried:
            self._is_tried = True
            self.trouble = "" if await self._takes_a_force() else why_unanswered(line.name)
        elif pull_low != line.is_hidden and self._is_tried and not self.trouble:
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
        if pull_low != self._line.is_hidden:
            self._line.is_hidden = pull_low
            self._net.value = Force(0) if pull_low else Release()

    def _floats(self) -> bool:
        return str(self._net.value) == "Z"

    def _refuse_a_crash(self) -> None:
        """Icarus reports such a release twice, and cocotb has freed its callback by the second."""
        edges = (self._net.value_change, self._net.rising_edge, self._net.falling_edge)
        is_awaited = any(getattr(edge, "_callbacks", None) for edge in edges)
        if is_awaited and self._lacks_pull_up and is_on("icarus"):
            raise RuntimeError(
                f"another task waits on {self._line.name}, which would crash Icarus when the "
                f"device lets go of it; put `pullup ({self._line.name});` in the bench"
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


async def serve_i2c(bus: I2cBus) -> None:
    """One task both watches and answers: Icarus can crash if a watched net is released."""
    sda, scl = _Net(bus.sda), _Net(bus.scl)
    edges = [signal.value_change for signal in bus.watched]
    try:
        while True:
            await ReadOnly()  # lines that change at one time must reach the adapter together
            if not (await sda.show(bus.sample(read)) or await scl.show(False)):
                await First(*edges)
            elif sda.trouble and not bus.notes:
                bus.notes.append(f"The design gets no acknowledge, since {sda.trouble}.")
                cocotb.log.warning(bus.notes[0])
    finally:
        sda.force(False)  # the test has ended in mid-byte, and another may follow
        if not bus.was_idle:
            cocotb.log.warning(NEVER_IDLE)
