"""Which channel is which pin: by the names where they can be believed, otherwise by activity."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from hd44780_sim.checker.words import listed
from hd44780_sim.common.recording import Channel, Recording
from hd44780_sim.wiring.by_name import Names
from hd44780_sim.wiring.claims import firm_claims, may_number_a_probe
from hd44780_sim.wiring.inference import Inference, infer_wiring
from hd44780_sim.wiring.pinout import (
    DATA_PINS,
    I2C_PINS,
    SHIFT_PINS,
    Line,
    Pinout,
    format_pins,
    lines_of,
)
from hd44780_sim.wiring.protocol import MARGIN
from hd44780_sim.wiring.serial.lines import edge_counts, find_i2c_lines, shift_register_lines
from hd44780_sim.wiring.serial.routes import best_first, line_guesses

from .sampling import thin_pulses_remark
from .survey import Survey

if TYPE_CHECKING:
    from hd44780_sim.adapters.wires import Wiring
    from hd44780_sim.wiring.names import Meaning

    from .scene import Scene

_PARALLEL_PINS = ("rs", "rw", "e", "e2", *DATA_PINS)
_FEWEST_PARALLEL = 6
_FEW_EDGES = 4
_WIDEST_PORT = 32
_SHIFT_REGISTERS_TRIED = 8  # a counter's bits offer dozens
_NO_LINE = 63  # always low, for an R/W that the user says is not there


class Channels(NamedTuple):
    """One answer to which channel is which.

    inferred: the pins that were found by their activity.
    rivals: other answers that fit about as well. holds: the protocol or the names bear it out.
    may_convict: it rests on names or a start-up, and not on the driver's being right.
    """

    pinout: Pinout
    notes: list[str]
    inferred: frozenset[str] = frozenset()
    rivals: Sequence[Pinout] = ()
    holds: bool = True
    may_convict: bool = True


def find_channels(
    names: Names, open_recording: Callable[[], Recording], scene: Scene
) -> Iterator[Channels]:
    """The likeliest first; ask for another if a serial bus turns out to have no display on it."""
    notes: list[str] = []
    search = _Search(names, open_recording, scene)
    if len(names.best) == 1 and not (names.is_guess or _may_be_the_analysers(names)):
        yield search.with_rw(names.choose(notes), notes)
        if not names.given:
            yield from search.answers(serial=False)
        return
    yield from search.answers(serial=True)
    pinout = names.choose(notes, search.remark())
    yield Channels(pinout, notes, holds=not (names.is_guess and search.leaves_out_traffic(pinout)))


def _numbered_like_probes(names: Names) -> dict[Channel, Meaning]:
    return {channel: meaning for channel, meaning in names.named if may_number_a_probe(meaning)}


def _may_be_the_analysers(names: Names) -> bool:
    """D4 may be the module's DB4, or just the analyser's fifth probe."""
    plain = _numbered_like_probes(names)
    data = [line.channel for line in _data_of(names.best[0]).values() if line]
    if names.given.keys() & set(DATA_PINS) or not plain.keys() & set(data):
        return False
    return _has_spare_plain_names(names) or all(
        each in plain and str(plain[each].line) in (each.net, str(names.channels.index(each)))
        for each in data
    )


def _has_spare_plain_names(names: Names) -> bool:
    """Whether the series that the data lines' names belong to goes on beyond them."""
    used = {line.channel for line in names.best[0].values() if line}
    series = {
        channel: (channel.scope, meaning._replace(line=None))
        for channel, meaning in _numbered_like_probes(names).items()
    }
    ours = {series[channel] for channel in used & series.keys()}
    return any(series[channel] in ours for channel in series.keys() - used)


class _Search:
    def __init__(self, names: Names, open_recording: Callable[[], Recording], scene: Scene):
        self._names, self._open, self._scene = names, open_recording, scene
        self._survey: Survey | None = None
        self._given = {pin: line for pin, line in names.given.items() if line}

    def answers(self, *, serial: bool) -> Iterator[Channels]:
        names = self._names
        self._survey = survey = Survey(self._open, self._candidates(), self._scene)
        named = self._named()
        survey.kept = {
            *named.values(),
            *(filter(None, names.best[0].values()) if serial and names.best else ()),
        }
        parallel = not names.given.keys() & {*I2C_PINS, *SHIFT_PINS}
        serial = serial and not names.given.keys() & set(_PARALLEL_PINS)
        unsure = None
        for ends_pass in survey.looks():
            if parallel and len(survey.lines) >= _FEWEST_PARALLEL:
                if len(names.best) > 1 and self._several_buses(survey):
                    return
                inference = self._believing_names(survey, named)
                if found := self._parallel(survey, named, inference):
                    if inference.is_clear or (survey.is_paused and bool(inference.found.text)):
                        yield found
                        return
                    unsure = found
                    survey.kept |= set(filter(None, found.pinout.values()))
            if serial and (ends_pass or not unsure) and (found := self._serial(survey)):
                serial = False
                yield found
        if unsure:
            yield unsure

    def with_rw(self, pinout: Pinout, notes: list[str]) -> Channels:
        """R/W may be on a channel that has no name, though all the others have."""
        used = {line.wire for line in pinout.values() if line}
        if (
            "e" in pinout
            and "rw" not in pinout
            and any(it.wire not in used for it in self._candidates())
        ):
            survey = Survey(self._open, self._candidates(), self._scene)
            survey.kept = set(filter(None, pinout.values()))
            next(survey.looks())
            if (found := self._infer(survey, pinout)).holds and found.best and "rw" in found.best:
                pinout = pinout | {"rw": survey.lines[found.best["rw"]]}
                return Channels(pinout, [_taken_as(pinout)], frozenset(["rw"]))
        return Channels(pinout, notes)

    def leaves_out_traffic(self, pinout: Pinout) -> bool:
        """Whether a channel that it does not use is busy enough to be a pin."""
        assert self._survey
        used = _numbered(pinout, self._survey).values()
        spare = [at for at in range(len(self._survey.lines)) if at not in used]
        return max(edge_counts(self._survey.activity, spare).values(), default=0) > _FEW_EDGES

    def remark(self) -> str:
        """For a refusal: what the activity had to say."""
        survey = self._survey
        if survey is None or len(survey.activity) < 2:
            return "None of them ever changes. "
        thin = thin_pulses_remark(survey.activity, len(survey.lines), survey.resolution)
        return (
            "This does not look like an LCD bus: no choice of channels gives a start-up or text. "
            f"{thin or 'A line may be missing or stuck, or the recording too short.'} "
        )

    def _candidates(self) -> list[Line]:
        """One name for each wire, those of the outermost scope first."""
        names = self._names
        channels = sorted(names.channels, key=lambda each: (len(each.scope), each.width > 8))
        lines = [line for each in channels if each.width <= _WIDEST_PORT for line in lines_of(each)]
        read = [line for pinout in names.best for line in pinout.values() if line]
        by_wire = {line.wire: line for line in reversed(lines)}
        by_wire |= {line.wire: line for line in (*read, *self._given.values())}
        return [
            by_wire[wire]
            for wire in dict.fromkeys(line.wire for line in (*lines, *by_wire.values()))
        ]

    def _named(self) -> dict[str, Line]:
        """The pins that were given, or that just one channel is named after beyond doubt."""
        firm = firm_claims(self._names.named)
        return {pin: firm[pin] for pin in firm if pin not in self._names.given} | self._given

    def _infer(self, survey: Survey, known: Pinout) -> Inference:
        fixed = _numbered(known, survey) | ({"rw": _NO_LINE} if self._lacks("rw") else {})
        likely = [_numbered(pinout, survey) | fixed for pinout in self._names.best]
        return infer_wiring(
            survey.activity,
            range(len(survey.lines)),
            known=fixed,
            likely=[
                each
                for each in likely
                if {"rs", "e", "d4"} <= each.keys() and len(set(each.values())) == len(each)
            ],
            enables=self._scene.search.enables,
            resolution=survey.resolution,
        )

    def _lacks(self, pin: str) -> bool:
        return pin in self._names.given and pin not in self._given

    def _several_buses(self, survey: Survey) -> bool:
        strobes = {
            pinout["e"]
            for pinout in self._names.best
            if "e" in pinout and self._infer(survey, pinout).best
        }
        return len(strobes) > 1

    def _believing_names(self, survey: Survey, named: dict[str, Line]) -> Inference:
        """They are overruled only if the protocol fails under them, and holds without."""
        inference = self._infer(survey, dict(named))
        if (inference.found.against or not inference.is_clear) and named != self._given:
            nameless = self._infer(survey, dict(self._given))
            if nameless.holds and nameless.found.bits > inference.found.bits + MARGIN:
                return nameless
        return inference

    def _parallel(
        self, survey: Survey, named: dict[str, Line], inference: Inference
    ) -> Channels | None:
        if inference.best is None:
            return None
        names, found = self._names, _pinout(inference.best, survey)
        pinout, *rivals = (
            _as_named(_pinout(wiring, survey), named) | names.given
            for wiring in (inference.best, *inference.rivals)
        )
        notes = [_taken_as(pinout)]
        holds = inference.holds
        if len(names.best) == 1:
            read = names.best[0]
            same = set(pinout.values()) <= set(read.values())
            is_part = _data_of(pinout).items() <= _data_of(read).items()
            is_believed = same and not names.is_guess
            is_believed |= _replaces_a_still_line(pinout, read, survey)
            if is_part or (is_believed and not _has_spare_plain_names(names)):
                notes = []
                return Channels(names.choose(notes), notes)
            if same and (moved := _moved(read, pinout)):
                notes.append(
                    f"If {moved} are named after the module's pins, and not the analyser's "
                    "probes, then those wires are crossed."
                )
        for pin, line in found.items():
            is_taken = line in named.values() and pin not in named and pinout[pin] == line
            if is_taken or line not in pinout.values():
                notes.append(
                    f"{line} seems to carry {pin}, whatever the names say: is it miswired?"
                )
                rivals, holds = [found, *rivals], False
        inferred = frozenset(pinout.keys() - named.keys())
        # A line that hardly moves may be a spare one, standing in for one that is stuck.
        data = [line for pin, line in inference.best.items() if pin in ("d4", "d5", "d6")]
        is_lively = all(count > 2 for count in edge_counts(survey.activity, data).values())
        is_proved = inference.found.starts_up and bool(inference.found.text) and is_lively
        return Channels(pinout, notes, inferred, rivals, holds, is_proved or not inferred)

    def _serial(self, survey: Survey) -> Channels | None:
        activity, lines = survey.activity, range(len(survey.lines))
        wiring = find_i2c_lines(activity, lines)
        guesses = best_first(
            guess
            for inputs in islice(shift_register_lines(activity, lines), _SHIFT_REGISTERS_TRIED)
            for guess in line_guesses(activity, inputs, self._scene.search)
        )
        if guesses and (guesses[0].is_sensible or (self._scene.search.backpack and not wiring)):
            wiring = dict(zip(SHIFT_PINS, guesses[0].route.inputs, strict=True))
        pinout = _pinout(wiring or {}, survey)
        if not pinout or not self._given.items() <= pinout.items():
            return None
        return Channels(pinout, [_taken_as(pinout)], frozenset(pinout))


def _taken_as(pinout: Pinout) -> str:
    return f"By their activity, the channels were taken as {format_pins(pinout)}."


def _numbered(pinout: Pinout, survey: Survey) -> Wiring:
    numbers = {line.wire: at for at, line in enumerate(survey.lines)}
    return {
        pin: numbers[line.wire]
        for pin, line in pinout.items()
        if line and line.wire in numbers and pin in _PARALLEL_PINS
    }


def _pinout(wiring: Wiring, survey: Survey) -> Pinout:
    return {pin: survey.lines[at] for pin, at in wiring.items() if at != _NO_LINE}


def _as_named(found: Pinout, named: dict[str, Line]) -> Pinout:
    """A name says what reaches the module. If that is another pin's signal, the two are crossed."""
    pinout = dict(found)
    for pin, line in named.items():
        other = next((each for each, its in pinout.items() if its and its.wire == line.wire), None)
        if other and pin in pinout:
            pinout[pin], pinout[other] = line, pinout[pin] if other != pin else line
        elif pin in pinout and pin != "e":  # many things are called enable
            pinout[pin] = line
    if "rw" in named and named["rw"] not in pinout.values():
        pinout["rw"] = named["rw"]
    return pinout


def _data_of(pinout: Pinout) -> Pinout:
    return {pin: line for pin, line in pinout.items() if pin in DATA_PINS}


def _replaces_a_still_line(found: Pinout, read: Pinout, survey: Survey) -> bool:
    """Whether that is its only difference. Any spare line makes more sense than a stuck one."""
    others = [line for pin, line in _numbered(read, survey).items() if found.get(pin) != read[pin]]
    return len(others) == 1 and not edge_counts(survey.activity, others)


def _moved(read: Pinout, found: Pinout) -> str:
    moved = [str(line) for pin, line in _data_of(read).items() if found.get(pin) != line]
    return listed(moved) if moved else ""
