"""Telling when the host has finished a screen.

A screen is finished when the host pauses, or when it starts on the next by writing a cell again.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from ..common.events import Events, Settled
from ..common.units import MS
from ..engines.screen import CELLS, SPACE, cell_at
from .tally import LONG_AGO

if TYPE_CHECKING:
    from hd44780_parts import Module

    from ..common.engine import Engine

# A pause is long enough to be seen, and longer than a slow driver leaves between two rows.
_SHORTEST_PAUSE, _TRANSFERS_OF_A_PAUSE = 40 * MS, 4
# Fewer and quicker passes than this between two pauses are one update: a form, then its values.
_PASSES_OF_A_REFRESH, _TIME_OF_A_REFRESH = 4, 500 * MS
_MOST_REMEMBERED = 4096


class _Pass(NamedTuple):
    time: int
    codes: bytes
    is_repeated: bool = False


class Screens:
    """Hears each transfer just before its engine takes it, and publishes `Settled`.

    Whatever the host can write has a bit in a mask: each cell, each row of CGRAM, each switch.

    latest: the last screen that settled. news_at: when the last came that had not been seen before.
    pace: the least time that the host has left between two transfers.
    starts_in_mid_pass: the input may begin anywhere in a refresh.
    """

    def __init__(self, module: Module, engines: Sequence[Engine], events: Events) -> None:
        self._engines, self._events = engines, events
        rows, columns = range(module.rows), range(module.columns)
        self._places = [module.place(row, column) for row in rows for column in columns]
        self._pickers: dict[object, Callable[[bytes], Sequence[int]]] = {}
        self.latest = _Pass(0, bytes([SPACE]) * len(self._places))
        self.news_at: int | None = None
        self.pace = self._pause = -LONG_AGO
        self.starts_in_mid_pass = False
        self._seen = {self.latest.codes}
        self._heard_at = self._changed_at = self._began_at = LONG_AGO
        self._is_changing = self._lacks_its_start = False
        self._written = self._last_pass = self._last_update = 0
        self._blanked = self._blankings = 0  # the cells of the latest run of spaces
        self._passes = 0
        self._held: list[_Pass] = []

    def hear(self, time: int, cells: int = 0, is_ink: bool = True) -> None:
        """A transfer, which writes these. Spaces that are then written over only make room."""
        if 0 < time - self._heard_at < self.pace:
            self.pace = time - self._heard_at
            self._pause = max(_SHORTEST_PAUSE, _TRANSFERS_OF_A_PAUSE * self.pace)
        heard_before, self._heard_at = self._heard_at, time
        if not cells:
            return
        if time - self._changed_at >= self._pause or not self._is_changing:
            self._settle()
            self._is_changing, self._began_at = True, time
            is_first = self.starts_in_mid_pass and heard_before == LONG_AGO
            self._lacks_its_start = is_first and cells.bit_count() == 1
        elif cells & self._blanked and (is_ink or not self._blankings):
            self._written &= ~self._blanked
            self._blanked, self._blankings = 0, 1
        elif cells & self._written:
            self._end_pass(cells)
        self._written |= cells
        self._changed_at = time
        if is_ink:
            self._blanked = self._blankings = 0
        else:
            self._blanked |= cells

    def wipe(self, time: int, cells: int) -> None:
        """Clear, or switching off: it ends a screen, and is no part of the next."""
        if self._written and time - self._changed_at >= _SHORTEST_PAUSE:
            self._settle()  # even a slow driver has finished with what it wipes
        self._blanked = 0
        self.hear(time, cells)
        self._written &= ~cells

    def shift(self, time: int, switch: int) -> None:
        """Shifts that come as fast as the host can send them are one move."""
        if time - self._heard_at <= 2 * self.pace < _SHORTEST_PAUSE:
            self._written &= ~switch
        self.hear(time, switch)

    def rest(self, time: int) -> None:
        """Time has passed, with no transfer."""
        is_paused = self._is_changing and time - self._changed_at >= self._pause
        if is_paused and not any(engine.busy() for engine in self._engines):
            self._settle()

    def is_whole(self, time: int) -> bool:
        """Whether what shows now is known to be a finished screen."""
        if not self._is_changing or time - self._changed_at >= self._pause:
            return True
        is_pass = self._is_refreshing and self._written == self._last_pass
        # With nothing written, a wipe is under way and the old text may still be there.
        return self._written != 0 and (is_pass or self.codes() in self._seen)

    def unsettled(self, time: int, *, is_cut: bool, may_be_cut: bool) -> list[Settled]:
        """The screens that have not been published, were the input to end now."""
        passes = self._held if self._is_refreshing else []
        ends_in_traffic = may_be_cut and time - self._heard_at < _TRANSFERS_OF_A_PAUSE * self.pace
        is_half = is_cut or ((self._is_refreshing or ends_in_traffic) and self._is_in_mid_pass)
        if self.is_whole(time) or not is_half:
            passes = [*passes, _Pass(max(self._changed_at, 0), self.codes())]
        pairs = zip([self.latest, *passes], passes, strict=False)
        return [Settled(new.time, new.codes) for old, new in pairs if new.codes != old.codes]

    def codes(self) -> bytes:
        """What shows now, row after row."""
        states = [engine.state() for engine in self._engines]
        view = tuple([(state.display_on, state.two_lines, state.shift) for state in states])
        if view not in self._pickers:
            indices = []
            for place in self._places:
                state = states[place.controller]
                cell = cell_at(state, place) if state.display_on else None
                indices.append(-1 if cell is None else CELLS * place.controller + cell)
            self._pickers[view] = itemgetter(*indices)
        return bytes(self._pickers[view](b"".join([state.ddram for state in states]) + b" "))

    @property
    def _is_refreshing(self) -> bool:
        is_long = self._passes > 0 and self._changed_at - self._began_at > _TIME_OF_A_REFRESH
        return is_long or self._passes >= _PASSES_OF_A_REFRESH

    @property
    def _is_in_mid_pass(self) -> bool:
        return self._written != self._last_pass == self._written | self._last_pass

    def _end_pass(self, cells: int) -> None:
        self._last_pass, self._written, self._blanked, self._blankings = self._written, 0, 0, 0
        if self.starts_in_mid_pass:
            self.starts_in_mid_pass = False
            if not cells & (first := self._last_pass & -self._last_pass):
                self._written = first  # take a pass to begin at its first cell
            is_partial, self._lacks_its_start = self._lacks_its_start, False
            if is_partial or self._written:
                return
        codes, held = self.codes(), self._held
        self._passes += 1
        if held and held[-1].codes == codes:
            held[-1] = held[-1]._replace(is_repeated=True)
        elif held or codes != self.latest.codes:
            held.append(_Pass(self._changed_at, codes))
        elif not self.latest.is_repeated:
            self.latest = self.latest._replace(is_repeated=True)
        if held and self._is_refreshing:
            if len(held) == 2 and _is_torn(self.latest, *held):
                del held[0]
            while len(held) > 2 or (held and held[-1].is_repeated):
                self._publish(held.pop(0))

    def _settle(self) -> None:
        if self._is_changing:
            for each in self._held if self._is_refreshing else ():
                self._publish(each)
            if not self._lacks_its_start:
                self._publish(_Pass(self._changed_at, self.codes()))
            self.starts_in_mid_pass = False
            if self._written:  # two updates of the same cells show what a whole one writes
                self._last_pass = self._written if self._written == self._last_update else 0
                self._last_update = self._written
        self._held.clear()
        self._is_changing = False
        self._written = self._blanked = self._blankings = self._passes = 0

    def _publish(self, screen: _Pass) -> None:
        before, self.latest = self.latest, screen
        if screen.codes not in self._seen:
            if len(self._seen) == _MOST_REMEMBERED:
                self._seen.clear()
            self._seen.add(screen.codes)
            self.news_at = screen.time
        if screen.codes != before.codes:
            self._events.publish(Settled(screen.time, screen.codes))


def _is_torn(before: _Pass, this: _Pass, after: _Pass) -> bool:
    """The host's text changed while it was sending this pass, which is part old and part new."""
    if this.is_repeated or not (before.is_repeated and after.is_repeated):
        return False
    return all(code in ends for code, *ends in zip(this[1], before[1], after[1], strict=True))
