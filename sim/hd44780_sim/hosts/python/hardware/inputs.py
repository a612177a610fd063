"""The host's input pins: the buttons that `--press` works, and those with nothing on them."""

import contextlib
import sys
import traceback
from collections import Counter
from collections.abc import Sequence

from hd44780_sim.adapters.route import Route
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.units import MS
from hd44780_sim.hosts.presses import Press

from ..tracebacks import own_line
from .header import Header

_READS_OF_A_WAIT = 20


class Inputs:
    """A button joins its line to the level that the line's pull does not give."""

    def __init__(self, presses: Sequence[Press], header: Header) -> None:
        self._presses, self._header = sorted(presses, key=lambda press: press.start), header
        self._edges: dict[int, list[int]] = {}
        self._heeded: set[str] = set()
        self._reads: Counter[int] = Counter()
        self._awaited: dict[int, str] = {}  # where in the program
        self._missed: dict[str, str] = {}  # likewise
        self.last_lows: dict[int, int] = {}  # how long the program last held each line low

    def read(self, line: int) -> None:
        self._reads[line] += 1
        if self._reads[line] == _READS_OF_A_WAIT:
            self.wait_for(line)

    def wait_for(self, line: int) -> None:
        """The program waits for something there, and no device is there to give it."""
        if line not in self._awaited:
            self._awaited[line] = own_line(traceback.walk_stack(sys._getframe()))

    def miss(self, hardware: str) -> None:
        """The program has used something that is not simulated."""
        if hardware not in self._missed:
            self._missed[hardware] = own_line(traceback.walk_stack(sys._getframe()))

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
        """On presses that cannot have been noticed, and on waits that nothing can have ended."""
        named = route.board.buttons if route else {}
        others = f"; the adapter's buttons are {', '.join(named)}" if named else ""
        notes = [
            f"--press: the program never read a button {quoted(button)}{others}."
            for button in dict.fromkeys(press.button for press in self._presses)
            if button not in self._heeded and button.lower() not in named
        ]
        if missed := ", ".join(name + place for name, place in self._missed.items()):
            notes.append(
                f"The program uses what is not simulated: {missed}. Nothing answers there, so any "
                "reading shown from there is not real."
            )
        taken = (route.inputs if route.adapter else route.wiring.values()) if route else ()
        if lines := [line for line in self._awaited if not (line in taken or self.edges(line))]:
            line = max(lines, key=lambda line: bool(self._sensor(line)))
            pin, sensor = self._header.name(line), self._sensor(line)
            pins = "s" * (len(lines) > 1) + " " + ", ".join(map(self._header.name, lines))
            cure = f"button, press it with --press {pin}@2s"
            notes.append(
                f"The program waits on pin{pins}{self._awaited[line]}, where nothing is simulated, "
                "so any reading shown from there is not real. If it is a "
                + (f"{sensor.upper()}, add --device {sensor}@{pin}" if sensor else cure)
            )
        return notes

    def _sensor(self, line: int) -> str:
        """The kind whose start pulse the line has had."""
        low = self.last_lows.get(line, 0)
        if not MS // 2 <= low < 100 * MS:
            return ""
        return "dht11" if low >= 18 * MS else "dht22"

    def _is_on(self, press: Press, line: int) -> bool:
        with contextlib.suppress(ValueError):
            return self._header.line(press.button) == line
        return False
