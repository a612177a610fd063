"""The report for a person to read."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, TextIO

from ..checker.catalogue import HARMLESS, UNCLEAR_WIRING
from ..common.quoting import printable
from ..glass.terminal import plain_text, view

if TYPE_CHECKING:
    from ..common.findings import Doubt
    from ..simulation import Simulation
    from ..simulation.report import Finding, Report, Screen

_LEVEL_COLOURS = {"error": "1;31", "warning": "1;33", "hint": "1;36"}
READS_SHOWN = 24
_WIDEST_TEXT = 100
_IN_ASCII = str.maketrans({"µ": "u", "²": "2"})


def say(stream: TextIO, text: str) -> None:
    """Print text that may quote a user's file: no control codes, and nothing unencodable."""
    text = printable(text, keep="\n\xa0")
    try:
        stream.write(f"{text}\n")
    except UnicodeEncodeError as error:
        encoding = getattr(stream, "encoding", error.encoding)
        stream.write(f"{text.translate(_IN_ASCII).encode(encoding, 'replace').decode(encoding)}\n")


def print_screen(stream: TextIO, screen: Screen, *, as_json: bool) -> None:
    """One line, at once, for whoever is reading the other end of a pipe."""
    if as_json:
        import json

        stream.write(f"{json.dumps(screen._asdict())}\n")
    else:
        say(stream, f"{screen.time:10.3f} s  |{'|'.join(screen.rows)}|")
    stream.flush()


def print_report(
    stream: TextIO, report: Report, simulation: Simulation, contrast: float | None
) -> None:
    """Any doubt, the display, then what was read and what went wrong."""
    if report.doubt:
        _print_doubt(stream, report.doubt)
    glass = view(
        report.frame,
        simulation.module,
        report.rows,
        stream,
        contrast=contrast,
        backlight=report.light,
    )
    stream.write(f"{glass}\n")
    if report.compared:
        if not glass.startswith("+"):  # dots, which nobody can search or paste
            say(stream, plain_text(report.rows))
        clocks, transfers = report.compared
        say(
            stream,
            f"The design and the model agree: {clocks} clocks and {transfers} transfers compared.",
        )
    if report.reads:
        shown = bytes(report.reads[:READS_SHOWN]).hex(" ").upper()
        more = simulation.reads.count - READS_SHOWN
        say(stream, f"read: {shown}" + (f" and {more} more" if more > 0 else ""))
    for finding in report.findings:
        if not (report.doubt and finding.rule == UNCLEAR_WIRING):
            _print_finding(stream, finding)
    if report.unchecked:
        say(stream, f"unchecked, as this input cannot show them: {', '.join(report.unchecked)}")


def print_all_clear(stream: TextIO, report: Report) -> None:
    """Somebody with a blank display should learn where to look next."""
    is_clean = all(finding.rule in HARMLESS for finding in report.findings)
    if report.verdict == "pass" and is_clean and "".join(report.rows).strip():
        say(stream, "No fault found. If a real display differs, check its contrast and its wiring.")


def _print_doubt(stream: TextIO, doubt: Doubt) -> None:
    say(stream, f"undecided: {doubt.message}")
    boxes = [plain_text(each.rows).split("\n") for each in doubt.candidates]
    if boxes:
        say(stream, "  ".join(f"{at}:".ljust(len(box[0])) for at, box in enumerate(boxes, 1)))
        for lines in zip(*boxes, strict=True):
            say(stream, "  ".join(lines))
        for at, each in enumerate(doubt.candidates, 1):
            say(stream, f"{at}: {each.options}")
        say(stream, "\nThe display, if the first is right:")


def _print_finding(stream: TextIO, finding: Finding) -> None:
    """One line in a pipe, for grep. On a terminal, a coloured heading and wrapped text."""
    if not stream.isatty():
        say(stream, str(finding))
        return
    import shutil
    import textwrap

    heading = finding.heading
    if not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        heading = f"\x1b[{_LEVEL_COLOURS[finding.level]}m{heading}\x1b[0m"
    stream.write(f"\n{heading}\n")
    width = max(min(shutil.get_terminal_size().columns - 1, _WIDEST_TEXT), 20)
    say(stream, textwrap.fill(finding.message, width, initial_indent="  ", subsequent_indent="  "))
