"""What a test can ask of a module, whichever way it is driven."""

import json
import os
from typing import Any

from hd44780_fonts import load_font
from hd44780_parts import find_module

from ..common.files import write_file
from ..common.findings import Doubt
from .report import Finding, Report, Screen
from .simulation import Simulation


def new_simulation(
    module: str,
    chip: str | None,
    font: str | os.PathLike[str] | None,
    supply: int | None,
    osc_hz: int,
    engine: str,
    wired: int,
    power_on_seed: int | None = None,
) -> Simulation:
    part = find_module(module, chip=chip, supply=supply)
    rom = load_font(part.font if font is None else font)
    simulation = Simulation(
        part, rom, engine=engine, osc_hz=int(osc_hz), wired=wired, power_on_seed=power_on_seed
    )
    simulation.keep_screens()
    return simulation


class Readout:
    """The properties take no time. The methods let the chip finish and draw two frames."""

    _simulation: Simulation

    @property
    def rows(self) -> list[str]:
        """The text that a person sees now, a string for each row."""
        self._catch_up()
        return self._simulation.rows()

    @property
    def screens(self) -> list[Screen]:
        """Every screen that the host has finished so far. Each has time and rows."""
        self._catch_up()
        return self._simulation.screens_so_far()

    @property
    def findings(self) -> list[Finding]:
        """What the host has done wrong so far. Each has rule, level, time, count and message."""
        self._catch_up()
        return self._simulation.findings()

    @property
    def verdict(self) -> str:
        """`pass`, `fail`, or `undecided` while the wiring is in doubt."""
        findings = self.findings
        return self._simulation.verdict(findings)

    @property
    def doubt(self) -> Doubt | None:
        """Why it is undecided: a message, and candidates that each have options and rows."""
        self._catch_up()
        return self._simulation.doubt()

    def dots(self) -> list[str]:
        """A string of `#` and `.` for each row of dots, five to a character, from the pins."""
        return self._finish().dots

    def report(self) -> dict[str, Any]:
        """All that `--json` gives."""
        report: dict[str, Any] = json.loads(self._finish().to_json())
        return report

    def save_png(self, path: str | os.PathLike[str]) -> None:
        """Write a picture of the module."""
        from ..glass.still import png_bytes

        report, module = self._finish(), self._simulation.module
        write_file(path, png_bytes(report.frame, module, backlight=report.light))

    def _catch_up(self) -> None:
        """Bring the simulation to the host's present."""
        raise NotImplementedError

    def _finish(self) -> Report:
        self._catch_up()
        return self._simulation.finish()
