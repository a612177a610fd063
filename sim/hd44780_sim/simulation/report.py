"""What a run comes to: the display, what was read, and what went wrong."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..checker import Finding
from ..engines.screen import Cursor

if TYPE_CHECKING:
    from ..common.findings import Breach, Doubt
    from ..common.pins import Colour, Light
    from ..glass import Frame

__all__ = ["Compared", "Cursor", "Finding", "Report", "Screen"]

VERSION = 1
_AN_ITEM_A_LINE = ("rows", "codes", "dots", "screens", "findings", "notes")


class Compared(NamedTuple):
    """How much of the design was compared with the model, over all controllers."""

    clocks: int
    transfers: int


class Screen(NamedTuple):
    """A screen that the host finished, and when, in seconds."""

    time: float
    rows: list[str]


class Report(NamedTuple):
    """The fields of the JSON report (see docs/command.md), then what pictures need."""

    version: int
    module: str
    engine: str
    verdict: str  # "pass", "fail" or "undecided"
    doubt: Doubt | None
    rows: list[str]
    codes: list[list[int | None]]
    dots: list[str]
    display_on: bool
    cursor: Cursor | None
    backlight: bool
    backlight_colour: Colour | None
    reads: list[int]
    screens: list[Screen] | None  # if they were asked for
    findings: list[Finding]
    unchecked: list[str]
    notes: list[str]
    compared: Compared | None
    frame: Frame
    breaches: list[Breach]

    @property
    def light(self) -> Light:
        """The backlight, as pictures take it."""
        return self.backlight_colour or self.backlight

    @property
    def errors(self) -> list[Finding]:
        """The findings of level `error`."""
        return [finding for finding in self.findings if finding.level == "error"]

    def to_json(self) -> str:
        """The report as JSON, laid out so that a person can read the rows and the dots."""
        import json

        fields = self._asdict()
        del fields["frame"], fields["breaches"]
        if not self.backlight_colour:
            del fields["backlight_colour"]
        if self.screens is None:
            del fields["screens"]
        else:
            fields["screens"] = [screen._asdict() for screen in self.screens]
        if doubt := self.doubt:
            candidates = [each._asdict() for each in doubt.candidates]
            fields["doubt"] = {"message": doubt.message, "candidates": candidates}
        fields["cursor"] = self.cursor and self.cursor._asdict()
        fields["compared"] = self.compared and self.compared._asdict()
        fields["findings"] = [finding._asdict() for finding in self.findings]
        lines = []
        for name, value in fields.items():
            if name in _AN_ITEM_A_LINE and value:
                items = ",\n".join(f"    {json.dumps(item)}" for item in value)
                lines.append(f'  "{name}": [\n{items}\n  ]')
            else:
                lines.append(f'  "{name}": {json.dumps(value)}')
        return "{\n" + ",\n".join(lines) + "\n}"
