"""From a recording of any format to a Stimulus: the pins, the backpack and the starting state."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING

from hd44780_sim.adapters.naming import options_for
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Events
from hd44780_sim.common.findings import Doubt
from hd44780_sim.common.recording import Recording
from hd44780_sim.common.stimulus import Stage, Stimulus
from hd44780_sim.wiring.by_name import Names
from hd44780_sim.wiring.pinout import Pinout, format_pins, taps_of

from .channels import Channels, find_channels
from .diagnosis import Diagnosis
from .doubts import Reading, doubt_of_guess
from .head import Head
from .parallel import on_module_pins
from .scene import CaptureOptions, Scene
from .serial.i2c import behind_i2c, behind_i2c_lines
from .serial.miswiring import cause_behind_adapter
from .serial.shifted import behind_shift_register
from .starting import Start
from .trial import Trial

if TYPE_CHECKING:
    from hd44780_parts import Module

__all__ = ["CaptureOptions", "capture_stimulus"]


def capture_stimulus(
    open_recording: Callable[[], Recording], module: Module, options: CaptureOptions
) -> Stimulus:
    """Read as much of the start as it takes to settle how to play the whole.

    A recording is good for one pass, so it is opened again for each other way to read it.
    """
    scene = Scene(open_recording(), module, options)
    if hasattr(scene.recording, "i2c_stretches"):
        return _stimulus(scene, Channels({}, []), open_recording)
    names = Names(scene.recording.source, scene.recording.channels, options.pins)
    answers = find_channels(names, open_recording, scene)
    channels = next(answers)
    try:
        return _stimulus(scene, channels, open_recording)
    except InputError as error:
        # An I²C bus with no display on it may lie beside the one that is wanted.
        other = None
        with suppress(InputError):
            other = next(answers, None) if "sda" in channels.pinout else None
        if not other and "sda" in channels.inferred:
            guessed = f"{channels.notes[0]} No choice of them looks like a parallel LCD bus."
            raise InputError(f"{error}\n{guessed}") from None
        if not other:
            raise
    return _stimulus(Scene(open_recording(), module, options), other, open_recording)


def _head(scene: Scene, pinout: Pinout) -> Head:
    recording = scene.recording
    if stretches := getattr(recording, "i2c_stretches", None):
        return Head(behind_i2c(stretches(), scene), scene)
    if "sda" in pinout:
        return Head(behind_i2c_lines(taps_of(pinout), scene), scene)
    if "ser" in pinout:
        return Head(behind_shift_register(recording.read(taps_of(pinout)), scene), scene)
    return on_module_pins(pinout, scene)


def _stimulus(
    scene: Scene, channels: Channels, open_recording: Callable[[], Recording]
) -> Stimulus:
    stimulus, module = scene.stimulus, scene.module

    def reading(pinout: Pinout, backpack: str | None = None) -> Reading:
        options = scene.options._replace(events=Events(), backpack=backpack)
        other = Scene(open_recording(), module, options)
        trial = Trial(_head(other, pinout).changes, other.stimulus, module)
        return Reading(
            options_for(other.guess.route) if other.guess else format_pins(pinout), trial
        )

    stimulus.notes += channels.notes
    head = _head(scene, channels.pinout)
    meant, rest = head.changes, head.rest
    as_recorded = Trial(head.changes, stimulus, module)
    doubt: Doubt | None = None
    if not (guess := scene.guess):
        doubt = doubt_of_guess(
            Reading(format_pins(channels.pinout), as_recorded),
            map(reading, channels.rivals),
            "Name the channels or give --pins, and record from the host's reset if you can.",
            holds=channels.holds and (channels.may_convict or as_recorded.is_sound),
            is_whole=head.is_whole,
        )
        diagnosis = Diagnosis(head, as_recorded, scene, channels, doubt)
        stimulus.add_review(Stage.WIRING, diagnosis.review)
        stimulus.doubt = diagnosis.doubt
        meant, rest = diagnosis.meant, diagnosis.watch(rest)
    elif cause := cause_behind_adapter(head, guess, scene):
        stimulus.add_review(Stage.WIRING, cause)
    else:
        may_convict = bool(guess.route.board.name) or as_recorded.start.has_start_up
        holds = guess.holds and (may_convict or as_recorded.is_sound)
        doubt = doubt_of_guess(
            Reading(options_for(guess.route), as_recorded),
            (reading(channels.pinout, options_for(each).split()[-1]) for each in guess.rivals),
            "Give --backpack, or record from the host's reset.",
            holds=holds or bool(scene.search.board),
            is_whole=head.is_whole,
        )
        stimulus.doubt = lambda: doubt
    stimulus.changes = Start(meant, stimulus, module).played(chain(head.replayed(), rest))
    return stimulus
