"""Value change dumps, read as a stream in which all but the tapped nets is passed over."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from math import gcd

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_SIGNALS, too_many_signals
from hd44780_sim.common.pins import Change
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.recording import (
    LEVEL_LETTERS,
    WIDEST_CHANNEL,
    Channel,
    Tap,
    TappedNet,
    sample_period,
)
from hd44780_sim.common.units import SECOND, parse_frequency

from ..file import File
from ..grid import SampleGrid
from ..text import blocks_of
from . import Format, Likeness

_FEMTOSECONDS: dict[str, int] = {
    unit: 1000**power for power, unit in enumerate(["fs", "ps", "ns", "us", "ms", "s"])
}
_FEMTOSECONDS |= {"µs": 10**9, "μs": 10**9}
_NOT_LOGIC = ("real", "realtime", "shortreal", "real_parameter", "string", "event")
_DUMP_COMMANDS = ("$dumpvars", "$dumpall", "$dumpon")
_SCALAR_STARTS = frozenset(LEVEL_LETTERS + LEVEL_LETTERS.upper())
_END_OF_BLOCK = "\n"  # a token that no file can hold
# Newer sigrok ends a line only when it has the next.
_OPEN_LINE = r"#\d+( +[01]\S)+"
_NO_EFFECT = (-1, 0)
_MOST_WORDS = 1000
_MOST_SCOPES = 200


class VcdRecording:
    """A `.vcd` file from a simulator or from sigrok."""

    def __init__(self, file: File, sample_rate: int | None) -> None:
        self.source = source = file.source
        self.notes: list[str] = []
        self.channels: list[Channel] = []
        self._file = file
        self.progress = file.progress
        self._block = (1, "")
        self._tokens = chain.from_iterable(self._split_blocks())
        self._nets: set[str] = set()
        self._rate = sample_rate
        self._tick_fs = 0
        self._step = 0  # ticks that divide every step of time so far
        self._grid = SampleGrid()
        self._read_header()
        if not self._tick_fs:
            if not sample_rate:
                raise InputError(f"{source}: has no $timescale; add one, or give --sample-rate")
            self._tick_fs = max(1000 * SECOND // sample_rate, 1)

    def resolution(self) -> int:
        if self._rate:
            return sample_period(self._rate)
        return self._grid.period(self._step * self._tick_fs // 1000)

    def _split_blocks(self) -> Iterator[list[str]]:
        for number, block in blocks_of(self._file, _OPEN_LINE):
            self._block = number, block
            yield [*block.split(), _END_OF_BLOCK]

    def _error(self, token: str, cause: str) -> InputError:
        number, block = self._block
        found = re.search(rf"(?<!\S){re.escape(token[:200])}(?!\S)", block)
        line = number + block.count("\n", 0, found.start() if found else len(block) - 1)
        return InputError(f"{self.source}:{line}: {cause}")

    def _next_word(self, after: str) -> str:
        for token in self._tokens:
            if token != _END_OF_BLOCK:
                return token
        raise InputError(f"{self.source}: is cut off after {quoted(after)}")

    def _section(self, command: str) -> list[str]:
        """The words up to `$end`, or the first thousand."""
        words: list[str] = []
        while (word := self._next_word(command)) != "$end":
            if len(words) < _MOST_WORDS:
                words.append(word)
        return words

    def _read_header(self) -> None:
        scope: tuple[str, ...] = ()
        begun = False
        for token in self._tokens:
            if token[0] != "$" or token == "$end":  # sigrok-cli, for one, writes a line of its own
                continue
            begun = True
            words = self._section(token)
            if token == "$enddefinitions":
                return
            if token == "$var":
                self._declare(words, scope)
            elif token == "$scope":
                scope = (*scope, " ".join(words[1:]))
                if len(scope) > _MOST_SCOPES:
                    raise InputError(f"{self.source}: has scopes over {_MOST_SCOPES} deep")
            elif token == "$upscope":
                scope = scope[:-1]
            elif token == "$timescale":
                self._tick_fs = self._timescale("".join(words))
            elif stated := re.match(r"Acquisition with \S+ \w+ at (.*)", " ".join(words)):
                with suppress(InputError):
                    self._rate = self._rate or parse_frequency(stated[1])
        cause = "is cut off before $enddefinitions" if begun else "is not a VCD file"
        raise InputError(f"{self.source}: {cause}")

    def _timescale(self, text: str) -> int:
        match = re.fullmatch(r"([1-9][0-9]{0,11})(?:\.0*)?(\D+)", text.lower())
        if not match or match[2] not in _FEMTOSECONDS:
            raise self._error("$timescale", f"{quoted(text)} is not a timescale, such as 1 ns")
        return int(match[1]) * _FEMTOSECONDS[match[2]]

    def _declare(self, words: list[str], scope: tuple[str, ...]) -> None:
        if len(words) < 4 or not re.fullmatch("[0-9]{1,10}", words[1]):
            cause = f"$var needs a type, a size, a code and a name, not {quoted(' '.join(words))}"
            raise self._error(words[-1] if words else "$var", cause)
        if max(len(self._nets), len(self.channels)) >= MAX_SIGNALS:
            raise too_many_signals(self.source)
        kind, width, net = words[0], int(words[1]), words[2]
        self._nets.add(net)
        if kind in _NOT_LOGIC or not 1 <= width <= WIDEST_CHANNEL:
            return
        name = " ".join(words[3:]).replace(" [", "[").removeprefix("\\")
        indices = range(width - 1, -1, -1) if width > 1 else None
        if name[-1:] == "]" and (bits := re.search(r"\[(-?\d{1,9}) ?: ?(-?\d{1,9})\]$", name)):
            name, left, right = name[: bits.start()], int(bits[1]), int(bits[2])
            if width == 1 and left:
                name += f"[{left}]"
            elif abs(left - right) + 1 == width > 1:
                indices = range(left, right - 1, -1) if left > right else range(left, right + 1)
        # sigrok's one scope is no part of the names that its user gave.
        self.channels.append(Channel(name, net, () if scope == ("libsigrok",) else scope, indices))

    def read(self, taps: Sequence[Tap]) -> Iterator[Change]:
        return self._file.with_rests(self._changes(taps), self.notes)

    def _changes(self, taps: Sequence[Tap]) -> Iterator[Change]:
        nets = {tap.net: TappedNet(tap.net, taps) for tap in taps}
        word = sum(net.all_unknown for net in nets.values())
        effects: dict[str, tuple[int, int]] = {}  # for one-bit changes: the bits kept, those set
        tokens, tick_fs = self._tokens, self._tick_fs
        stamp, sent, step, wants_times = None, None, 0, True
        given = in_dump = False
        for token in tokens:
            if token in effects:
                kept, high = effects[token]
                word = word & kept | high
            elif (start := token[0]) == "#":
                try:
                    later = int(token[1:])
                except ValueError:
                    later = self._odd_stamp(token)
                if stamp is None:
                    stamp = first = min(later, 0) if given else later
                    last = first + self._file.longest * 1000 // tick_fs
                if later != stamp:
                    if not stamp < later <= last:
                        raise self._bad_stamp(token, later < stamp)
                    if word != sent and given:
                        sent = word
                        yield stamp * tick_fs // 1000, word
                    if step != 1:
                        step = self._step = gcd(step, later - stamp)
                    if wants_times and given:
                        wants_times = self._grid.add(stamp * tick_fs // 1000)
                    stamp = later
            elif start in "bBrRsS":
                net = next(tokens, _END_OF_BLOCK)
                if net == _END_OF_BLOCK:
                    net = self._next_word(token)
                if net in nets:
                    word = word & nets[net].others | nets[net].word(self._letters(token))
                    given = True
                elif net not in self._nets:
                    raise self._undeclared(token, net)
            elif start in _SCALAR_STARTS:
                net, effect = token[1:] or self._next_word(token), _NO_EFFECT
                if net in nets:
                    effect = nets[net].others, nets[net].word(start.lower())
                    word, given = word & effect[0] | effect[1], True
                elif net not in self._nets:
                    raise self._undeclared(token, net)
                if token[1:]:
                    effects[token] = effect
            elif token == _END_OF_BLOCK:
                if given and stamp is not None and self._file.is_at_rest:
                    sent = word
                    yield stamp * tick_fs // 1000, word
                if sent is not None and stamp is not None:
                    yield stamp * tick_fs // 1000, sent
            elif token in _DUMP_COMMANDS or token == "$end":
                in_dump = token != "$end"
            else:
                self._pass_over(token)
        if in_dump and sent is None:
            raise InputError(f"{self.source}: is cut off among the first values")
        if not given:
            raise InputError(f"{self.source}: has no values for the pins; is it cut off?")
        end = (stamp or 0) * tick_fs // 1000
        if word != sent:
            yield end, word
        yield end, word

    def _odd_stamp(self, token: str) -> int:
        whole = re.fullmatch(r"#(-?[0-9]{1,30})\.0*", token)
        if not whole:
            raise self._error(token, f"{quoted(token)} is not a time stamp")
        return int(whole[1])

    def _bad_stamp(self, token: str, backwards: bool) -> InputError:
        if backwards:
            cause = f"time goes back, to {quoted(token)}; the file is damaged or cut off"
            return self._error(token, cause)
        return self._file.too_long(in_seconds=self._tick_fs == _FEMTOSECONDS["s"])

    def _letters(self, token: str) -> str:
        letters = token[1:].lower()
        if token[0] not in "bB" or not letters or letters.strip(LEVEL_LETTERS):
            raise self._error(token, f"{quoted(token)} is not a value in bits")
        return letters

    def _undeclared(self, token: str, net: str) -> InputError:
        cause = f"no $var has the code {quoted(net)}; the file is damaged or cut off"
        return self._error(token, cause)

    def _pass_over(self, token: str) -> None:
        if token[0] != "$":
            raise self._error(token, f"{quoted(token)} is neither a time nor a value")
        self._section(token)
        # Its values, all X, say only that nobody was looking.
        note = "Dumping was off for a while; the pins were taken to stand still meanwhile."
        if token == "$dumpoff" and note not in self.notes:
            self.notes.append(note)


def _likeness(head: bytes, text: str) -> Likeness:
    has_a_command = re.search(r"^\s*\$(date|version|timescale|scope|var|comment)\b", text, re.M)
    return Likeness.CERTAIN if has_a_command else Likeness.NONE


FORMAT = Format((".vcd",), _likeness, VcdRecording, streams=True)
