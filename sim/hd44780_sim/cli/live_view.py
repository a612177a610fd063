"""The display at the foot of the terminal while a program runs. Its output scrolls above."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TextIO

from ..common.engine import Samples
from ..common.events import Clocked, Progress
from ..glass import watch_frame
from ..glass.terminal import view
from ..hosts.buses import Advancing
from ..simulation import Simulation
from .workbench import Workbench

_REAL_SECONDS_A_PICTURE = 0.05
_CLOCKS_A_PICTURE = 4 * 8800  # as many as `watch_frame` can ask for
_LINES_LEFT_TO_THE_PROGRAM = 3
_SAVE, _RESTORE = "\x1b7", "\x1b8"


@contextmanager
def live_view(bench: Workbench, arguments: argparse.Namespace) -> Iterator[None]:
    """Show the display while a host runs, if there is a terminal."""
    has_other_output = arguments.screens or not bench.has_plain_output
    if has_other_output or not sys.stdout.isatty() or os.environ.get("TERM") == "dumb":
        yield
        return
    events, view = (
        bench.simulation.events,
        LiveView(bench.simulation, sys.stdout, arguments.contrast),
    )
    events.unsubscribe(Progress, bench.progress.show)
    events.subscribe(Advancing, view.follow)
    try:
        yield
    finally:
        events.unsubscribe(Advancing, view.follow)
        view.close()


class LiveView:
    """Listens to the pins for a few frames now and then, so it adds no time and costs little."""

    def __init__(self, simulation: Simulation, stream: TextIO, contrast: float | None) -> None:
        self._simulation, self._stream, self._contrast = simulation, stream, contrast
        self._heard: list[Samples] = []
        self._is_listening = False
        self._drawn_at = 0.0
        self._lines: list[str] = []
        self._screen_height = 0

    def follow(self, event: Advancing) -> None:
        """The router may have moved on to another trial, or to the real simulation."""
        if event.buses.simulation is not self._simulation:
            self._stop_listening()
            self._simulation = event.buses.simulation
        if not self._is_listening and monotonic() - self._drawn_at > _REAL_SECONDS_A_PICTURE:
            self._heard, self._is_listening = [], True
            self._simulation.events.subscribe(Clocked, self._listen)

    def close(self) -> None:
        """Give the terminal back, with the picture gone."""
        self._stop_listening()
        if self._lines:
            top = self._screen_height - len(self._lines) + 1
            self._write(f"{_SAVE}\x1b[r\x1b[{top};1H\x1b[J{_RESTORE}")
            self._lines = []

    def _stop_listening(self) -> None:
        if self._is_listening:
            self._simulation.events.unsubscribe(Clocked, self._listen)
            self._is_listening = False

    def _listen(self, clocked: Clocked) -> None:
        for controller, samples in enumerate(clocked.controllers):
            if controller == len(self._heard):
                self._heard.append(Samples(samples.bus[:0], samples.scan[:0]))
            self._heard[controller].scan.extend(samples.scan)
        if len(self._heard[0].scan) >= _CLOCKS_A_PICTURE:
            self._stop_listening()
            self._draw(self._picture().split("\n"))
            self._drawn_at = monotonic()

    def _replay(self, clocks: int) -> list[Samples]:
        taken = [Samples(bus, scan[:clocks]) for bus, scan in self._heard]
        for samples in self._heard:
            del samples.scan[:clocks]
        return taken

    def _picture(self) -> str:
        simulation = self._simulation
        return view(
            watch_frame(simulation.module, self._replay),
            simulation.module,
            simulation.rows(),
            self._stream,
            contrast=self._contrast,
            backlight=simulation.light,
        )

    def _draw(self, lines: list[str]) -> None:
        height = os.get_terminal_size(self._stream.fileno()).lines or 24
        if (height, len(lines)) != (self._screen_height, len(self._lines)):
            self.close()
        above = height - len(lines)
        if lines == self._lines or above < _LINES_LEFT_TO_THE_PROGRAM:
            return
        text = ""
        if not self._lines:
            # Scroll to make room, keeping the column, and confine scrolling to what is above.
            text = "\x1bD" * len(lines) + f"\x1b[{len(lines)}A{_SAVE}\x1b[1;{above}r{_RESTORE}"
        placed = (f"\x1b[{row};1H{line}\x1b[K" for row, line in enumerate(lines, above + 1))
        self._write(f"{text}{_SAVE}{''.join(placed)}{_RESTORE}")
        self._lines, self._screen_height = lines, height

    def _write(self, text: str) -> None:
        self._stream.write(text)
        self._stream.flush()
