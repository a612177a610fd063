"""One controller's strobes, put together into transfers as the chip does it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from ..common.events import Fate
from ..common.findings import Breach
from ..common.instructions import INSTRUCTIONS
from ..common.pins import DB, RW
from .contents import Contents
from .pacing import Pacing
from .start_up import StartUp
from .tally import Tally
from .words import (
    DATA_READ,
    DATA_WRITE,
    INSTRUCTION,
    KIND,
    KIND_NAMES,
    STATUS_READ,
    moment,
    transfer_name,
)

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

    from ..common.engine import Engine
    from .reads import Reads


_ALIKE = 2  # times that differ by less than this factor


class _Refused(NamedTuple):
    time: int
    kind: int
    byte: int


class Transfers:
    """Follows the bus width and the nibble toggle, and asks the engine whether it is busy.

    count: the transfers that the chip has taken whole.
    """

    def __init__(
        self,
        module: Module,
        font: Font,
        osc_hz: int,
        controller: int,
        engine: Engine,
        tally: Tally,
        reads: Reads,
        contents: Contents,
    ) -> None:
        self._module, self._font, self._controller = module, font, controller
        self._engine, self._tally, self._reads = engine, tally, reads
        self._pacing = Pacing(module, osc_hz, tally)
        self._contents = contents
        self._refused_half: _Refused | None = None
        self._announcer = tally.announcer
        self.count = 0
        self.reset(0)

    def reset(self, time: int | None) -> None:
        """The chip was reset at `time`, or long before the input began."""
        self.settle()
        self.eight_bit = True
        self._second_half = False
        self._first_kind: int | None = None  # None if the first half was not the host's
        self._high_half = 0
        self._slip_cause = ""
        self._half_at = self._gap = self._earlier_gap = 0  # between the halves of the last bytes
        self._start_up: StartUp | None = StartUp(self._module, self._tally, time)
        self._contents.reset()
        if time is not None:
            self._pacing.reset(time)

    def join_in_mid_run(self, last_strobe: int) -> None:
        """Take the state in which strobes that the checker did not see have left the engine."""
        state = self._engine.state()
        self.eight_bit, self._second_half = state.eight_bit, state.second_nibble
        self._high_half = last_strobe & 0xF0
        self._start_up = None
        self._contents.join_in_mid_run()

    def strobe(self, time: int, pins: int, stray: bool) -> None:
        """E is falling, and `pins` are the levels just before. A stray strobe raises no finding."""
        if pins & RW or stray or self._start_up or self._refused_half or self._engine.busy():
            self._take_unusual(time, pins, stray)
            return
        self._reads.first_half = None
        self._accept(time, pins, False)

    def _take_unusual(self, time: int, pins: int, stray: bool) -> None:
        kind = pins & KIND
        if kind == STATUS_READ:
            self._poll(time, pins)
            busy = False
        else:
            busy = self._engine.busy()
        if not stray:
            self._reads.strobe(self._controller, time, pins, self.eight_bit)
        is_spare = False
        if self._start_up and stray:
            self._start_up.take_stray(pins)
        elif self._start_up and kind != STATUS_READ:
            is_spare = self._start_up.is_spare(time, pins)
        if busy and not (stray or is_spare or self._refused_half):
            busy = not self._gets_the_benefit(time, kind)
        if busy:
            self._refuse(_Refused(time, kind, pins & DB), stray or is_spare)
        else:
            if self._refused_half:
                self.settle()
            self._accept(time, pins, stray)
        if self._start_up and self._start_up.is_over:
            self._end_start_up(self._start_up)

    def _gets_the_benefit(self, time: int, kind: int) -> bool:
        """A loss that the sampling leaves in doubt is not reported, and does not happen."""
        if not self._pacing.may_be_done(time, self._tally.resolution()):
            return False
        self._tally.cannot_see(_busy_rule(kind))
        self._reads.catch_up(self._engine)
        return True

    def _poll(self, time: int, pins: int) -> None:
        if self._second_half:
            return  # BF is in the first half
        if self._pacing.could_be_done(time):
            self._reads.follow_real_chip(self._engine, pins)
        if not self._engine.busy():
            self._pacing.unconfirmed = None
            if self._start_up:
                self._start_up.host_saw_ready()

    def _end_start_up(self, start_up: StartUp) -> None:
        if start_up.was_completed and self._second_half and not self._slip_cause:
            self._slip_cause = (
                f"{self._module.chip.maker}'s start-up, whose spare strobes must come at once"
            )
        self._start_up = None

    def _accept(self, time: int, pins: int, stray: bool) -> None:
        kind = pins & KIND
        pacing = self._pacing
        margin = pacing.unconfirmed if kind != STATUS_READ else None
        if not (self.eight_bit or self._second_half):
            self._second_half, self._half_at = True, time
            self._first_kind = None if stray else kind
            if not kind & RW:
                self._high_half = pins & 0xF0
            if self._announcer.wants_transfers:
                answer = self._reads.answer(pins) if kind & RW else None
                self._announcer.first_half(self._controller, answer)
            if margin:
                pacing.check_margin(time, margin)
                pacing.unconfirmed = None
            return

        if self.eight_bit:
            byte, first_kind = pins & DB, None
            if not kind & RW:
                self._high_half = pins & 0xF0
        else:
            byte, first_kind = self._high_half | pins >> 4 & 0xF, self._first_kind
            self._second_half = False
            self._earlier_gap, self._gap = self._gap, time - self._half_at
        self.count += 1
        self._announcer.last_at = time
        if self._announcer.wants_transfers:
            fate = Fate.STRAY if stray else Fate.TAKEN
            strobe = time, kind, self._reads.answer(pins) if kind & RW else byte
            self._announcer.taken(self._controller, strobe, fate, self.eight_bit)
        if margin:
            pacing.check_margin(time, margin)
        if first_kind is not None and first_kind != kind:
            self._slip(time, first_kind, kind)
        if kind == STATUS_READ:
            return

        pacing.start(time, kind, byte)
        if kind == INSTRUCTION and (eight_bit := INSTRUCTIONS[byte].eight_bit) is not None:
            self.eight_bit = eight_bit
            if eight_bit:
                self._slip_cause = ""  # there are no halves to be out of step
        if stray:
            pacing.unconfirmed = None
            self._contents.lose_track()
        elif kind == DATA_WRITE:
            self._contents.write(time, byte)
        elif kind == INSTRUCTION:
            self._contents.instruction(time, byte)
        else:
            self._contents.read(time)

    def _slip(self, time: int, first_kind: int, kind: int) -> None:
        if self._slip_cause:
            cause = f", probably since {self._slip_cause}"
        elif STATUS_READ in (first_kind, kind):
            cause = ". On four lines a status read takes two strobes too: send both"
        else:
            cause = ". Either E lost or gained a pulse, or the host restarted and the chip did not"
        self._tally.add(
            "nibble-slip",
            time,
            lambda: (
                f"The byte that ended at {moment(time)} began as {KIND_NAMES[first_kind]} and "
                f"ended as {KIND_NAMES[kind]}: host and chip are half a byte out of step{cause}. "
                "A start-up with the nibbles 3, 3, 3, 2 brings them back from any state, so use "
                "it whenever the host restarts."
            ),
        )

    def _refuse(self, strobe: _Refused, is_harmless: bool) -> None:
        first = self._refused_half
        if first and first.kind == strobe.kind and not is_harmless:
            self._refused_half = None
            self._lose(first._replace(byte=first.byte & 0xF0 | strobe.byte >> 4), is_half=False)
            return
        self.settle()
        if is_harmless:
            self._announcer.refused(self._controller, strobe, Fate.IGNORED, not self.eight_bit)
        elif self.eight_bit:
            self._lose(strobe, is_half=False)
        else:
            self._refused_half = strobe  # the next strobe shows whether the whole byte was lost

    def settle(self) -> None:
        """Count a refused half that no refused partner has followed."""
        if strobe := self._refused_half:
            self._refused_half = None
            if self._was_out_of_step(strobe):
                self._announcer.refused(self._controller, strobe, Fate.LOST, True)
                self._tally.add("nibble-slip", strobe.time, lambda: _missed_pulse(strobe.time))
                return
            self._slip_cause = self._slip_cause or f"the half lost at {moment(strobe.time)}"
            self._lose(strobe, is_half=True)

    def _was_out_of_step(self, strobe: _Refused) -> bool:
        """The host's usual wait fell within the last byte, and this half came as second ones do."""
        usual, since = self._earlier_gap, strobe.time - self._half_at - self._gap
        is_second = usual < _ALIKE * since < _ALIKE * _ALIKE * usual
        return is_second and self._gap > _ALIKE * max(usual, since) and not self._tally.counts_any()

    def _lose(self, strobe: _Refused, *, is_half: bool) -> None:
        self._announcer.refused(self._controller, strobe, Fate.LOST, is_half)
        self._tally.add(
            _busy_rule(strobe.kind),
            strobe.time,
            lambda: self._loss(strobe, is_half),
            self._pacing.interval(strobe.time),
        )

    def _loss(self, strobe: _Refused, is_half: bool) -> str:
        time, kind, byte = strobe
        if is_half:
            nibble = "" if kind & RW else f" (nibble {byte >> 4:X})"
            subject = f"half of {KIND_NAMES[kind]}{nibble}"
            return self._pacing.loss(time, subject, "was lost, which leaves the halves out of step")
        subject = transfer_name(kind, byte, self._font, in_cgram=self._contents.in_cgram)
        outcome = "gave stale data" if kind == DATA_READ else "was lost"
        return self._pacing.loss(time, subject, outcome)

    def conclusions(self, time: int) -> Iterator[Breach]:
        """What there is to say if the input ends at `time`."""
        if strobe := self._refused_half:
            yield Breach(_busy_rule(strobe.kind), strobe.time, self._loss(strobe, True))
        yield from self._contents.conclusions(time)


def _missed_pulse(time: int) -> str:
    return (
        f"The half byte at {moment(time)} was lost because host and chip were out of step: the "
        "host's wait fell between what the chip took for the two halves of the byte before. A "
        "pulse of E is missing just before that; check E's wire, and the length of its pulses."
    )


def _busy_rule(kind: int) -> str:
    return "busy-read" if kind == DATA_READ else "busy-write"
