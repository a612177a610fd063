"""From a recording of any format to a Stimulus: the pins, the backpack and the starting state."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Events
from hd44780_sim.common.pins import DB, DRIVEN_SHIFT, E2, RS, RST, RW, UNKNOWN_SHIFT, Change, E
from hd44780_sim.common.quoting import with_article
from hd44780_sim.common.recording import Recording
from hd44780_sim.common.stimulus import Stage, Stimulus
from hd44780_sim.wiring.by_name import Names
from hd44780_sim.wiring.pinout import PIN_BITS, Pinout, format_pins, taps_of

from . import midrun
from .channels import Channels, find_channels
from .head import Head
from .serial import Scene, behind_i2c, behind_i2c_lines, behind_shift_register
from .serial.miswiring import cause_behind_adapter
from .starting import Start

if TYPE_CHECKING:
    from hd44780_parts import Module

_BUS = DB | RS | RW | E | E2
_LOW_LINES = 0x0F
_SHIFT_INPUTS = {"data": 0, "clock": 1, "latch": 2}  # as `SHIFT_PINS` are tapped


class CaptureOptions(NamedTuple):
    """What `open_input` was told."""

    pins: str | None
    from_power_on: bool
    grounded: bool
    backpack: str | None
    address: int | None
    events: Events


def capture_stimulus(
    open_recording: Callable[[], Recording], module: Module, options: CaptureOptions
) -> Stimulus:
    """Read as much of the start as it takes to settle how to play the whole.

    A recording is good for one pass, so it is opened again if its channels must be looked through.
    """
    capture = _Capture(open_recording(), module, options)
    if stretches := getattr(capture.recording, "i2c_stretches", None):
        return capture.begin(behind_i2c(stretches(), capture.scene))
    names = Names(capture.recording.source, capture.recording.channels, options.pins)
    answers = find_channels(names, open_recording, capture.scene)
    channels = next(answers)
    try:
        return capture.through(channels)
    except InputError as error:
        # An I²C bus with no display on it may lie beside the one that is wanted.
        if "sda" not in channels.pinout or not (other := _next_answer(answers)):
            if "sda" not in channels.inferred:
                raise
            guessed = f"{channels.notes[0]} No choice of them looks like a parallel LCD bus."
            raise InputError(f"{error}\n{guessed}") from None
    return _Capture(open_recording(), module, options).through(other)


def _next_answer(answers: Iterator[Channels]) -> Channels | None:
    try:
        return next(answers, None)
    except InputError:
        return None


class _Capture:
    def __init__(self, recording: Recording, module: Module, options: CaptureOptions) -> None:
        self.recording, self._module, self._options = recording, module, options
        self._stimulus = stimulus = Stimulus(
            (), source=recording.source, from_power_on=options.from_power_on
        )
        stimulus.notes = recording.notes
        stimulus.progress = recording.progress
        self.scene = Scene(
            stimulus, options.events, module.controllers, options.address, options.backpack
        )

    def through(self, channels: Channels) -> Stimulus:
        self._stimulus.notes += channels.notes
        pinout, taps = channels.pinout, taps_of(channels.pinout)
        if "sda" in pinout:
            return self.begin(behind_i2c_lines(self.recording, taps, self.scene))
        words = self.recording.read(taps)
        if "ser" in pinout:
            return self.begin(behind_shift_register(words, [_SHIFT_INPUTS], self.scene))
        comparators = getattr(self.recording, "comparators", None)
        rules = comparators and comparators.judge_by(self._module)
        stimulus = self.begin(self._on_bus(words, pinout), channels)
        if rules:
            rules.join(stimulus)
        return stimulus

    def begin(self, changes: Iterator[Change], parallel: Channels | None = None) -> Stimulus:
        """`parallel`: the channels, if they are the module's own pins."""
        stimulus, module = self._stimulus, self._module
        if module.controllers == 2 and not stimulus.wired & E2:
            stimulus.notes.append("The capture has no E2, so the lower two rows get nothing.")
        head = Head(changes, stimulus, self._options.events)
        strobes = [each for enable in (E, E2) for each in midrun.strobes_in(head.changes, enable)]
        if not strobes and head.is_whole:
            stimulus.notes.append("E never falls in this capture, so the chip was sent nothing.")
        self._drop_open_lines(head, strobes)
        meant, rest = head.changes, head.rest
        if parallel:
            from .diagnosis import Diagnosis

            diagnosis = Diagnosis(head, stimulus, module, parallel)
            stimulus.add_review(Stage.WIRING, diagnosis.review)
            meant, rest = diagnosis.meant, diagnosis.watch(rest)
        elif cause := cause_behind_adapter(head, self.scene, module):
            stimulus.add_review(Stage.WIRING, cause)
        stimulus.changes = Start(meant, stimulus, module).played(chain(head.replayed(), rest))
        return stimulus

    def _on_bus(self, words: Iterator[Change], pinout: Pinout) -> Iterator[Change]:
        stimulus = self._stimulus
        tapped = sum({PIN_BITS[pin] for pin, line in pinout.items() if line})
        stimulus.wired = tapped & (_BUS | RST)
        stimulus.knows_driver = bool(tapped & DB << DRIVEN_SHIFT)
        if tapped & E2 and self._module.controllers == 1:
            first = {pin: line for pin, line in pinout.items() if pin == "e"}
            raise InputError(
                f"{stimulus.source}: has two enables, but {with_article(self._module.name)} has "
                f"one; use --module 40x4, or follow one controller with {format_pins(first)}"
            )
        if "rw" not in pinout:
            stimulus.notes.append("The capture has no R/W channel, so every strobe is a write.")
        return self._levels(words)

    def _levels(self, words: Iterator[Change]) -> Iterator[Change]:
        """What the chip sees, given the pull-ups, the ties and the host's output enable."""
        stimulus, resolution = self._stimulus, self.recording.resolution
        lines = stimulus.wired & DB
        spare = 0 if self._options.grounded else _LOW_LINES & ~lines
        kept = stimulus.wired | (stimulus.wired & _BUS) << UNKNOWN_SHIFT
        before = None
        for count, (time, word) in enumerate(words):
            pins = word & kept | spare
            if unknown := word >> UNKNOWN_SHIFT:
                pins &= ~(unknown & (E | E2 | RST))  # these have no pull-up
            if stimulus.knows_driver:
                driven = (word & ~unknown) >> DRIVEN_SHIFT & lines
                released = lines & ~driven
                pins |= released | driven << DRIVEN_SHIFT | released << UNKNOWN_SHIFT
            if word == before or not count & 0xFF:
                stimulus.resolution = resolution()
            before = word
            yield time, pins
        stimulus.resolution = resolution()

    def _drop_open_lines(self, head: Head, strobes: Iterable[midrun.Strobe]) -> None:
        floating = _LOW_LINES | _LOW_LINES << UNKNOWN_SHIFT
        writes = [strobe.pins for strobe in strobes if not strobe.pins & RW]
        if writes and all(pins & (floating | 0xF0 << UNKNOWN_SHIFT) == floating for pins in writes):
            self._stimulus.notes.append(
                "Nothing drives DB3-0, so they were taken as not connected."
            )
            self._stimulus.wired &= ~_LOW_LINES
            known = ~(_LOW_LINES << UNKNOWN_SHIFT)
            head.changes = [(time, pins & known) for time, pins in head.changes]
            head.rest = ((time, pins & known) for time, pins in head.rest)
