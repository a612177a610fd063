"""The buttons that `--press` works, on the host's own pins."""

import contextlib
from collections.abc import Sequence

from hd44780_sim.adapters.route import Route
from hd44780_sim.common.quoting import quoted
from hd44780_sim.hosts.presses import Press

from .header import Header


class Buttons:
    """A button joins its line to the level that the line's pull does not give."""

    def __init__(self, presses: Sequence[Press], header: Header) -> None:
        self.last_release = max((press.end for press in presses), default=0)
        self._presses, self._header = sorted(presses, key=lambda press: press.start), header
        self._edges: dict[int, list[int]] = {}
        self._heeded: set[str] = set()

    def edges(self, line: int) -> list[int]:
        """When it goes down, comes up, goes down again, and so on."""
        if line not in self._edges:
            edges = self._edges[line] = []
            for press in filter(lambda press: self._is_on(press, line), self._presses):
                self._heeded.add(press.button)
                if edges and press.start <= edges[-1]:
                    edges[-1] = max(edges[-1], press.end)
                else:
                    edges += press.start, press.end
        return self._edges[line]

    def is_down(self, line: int, time: int) -> bool:
        return sum(edge <= time for edge in self.edges(line)) % 2 == 1

    def notes(self, route: Route | None) -> list[str]:
        """On presses that cannot have been noticed."""
        named = route.board.buttons if route else {}
        others = f"; the adapter's buttons are {', '.join(named)}" if named else ""
        return [
            f"--press: the program never read a button {quoted(button)}{others}."
            for button in dict.fromkeys(press.button for press in self._presses)
            if button not in self._heeded and button.lower() not in named
        ]

    def _is_on(self, press: Press, line: int) -> bool:
        with contextlib.suppress(ValueError):
            return self._header.line(press.button) == line
        return False
