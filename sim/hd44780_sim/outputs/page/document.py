"""The one file: the template, filled with the report in words, the run, the script and the style.

Whatever came from the user reaches the markup only through `_text`, and the scripts only as JSON.
"""

from __future__ import annotations

import json
import re
from base64 import b64encode
from collections import Counter
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from string import Template
from typing import TYPE_CHECKING

from hd44780_sim.checker.words import listed, moment
from hd44780_sim.common.findings import LEVELS
from hd44780_sim.common.quoting import printable
from hd44780_sim.common.units import SECOND

from . import bundle

if TYPE_CHECKING:
    from hd44780_sim.common.findings import Doubt, Finding
    from hd44780_sim.simulation.report import Report

    from .data import PageData

_ENGINES = {"model": "the model", "rtl": "the design", "lockstep": "the design and the model"}
_OPTION = r"--(?:pins|backpack|address|module) (?:'[^']*'|[^\s;]*[^\s.,;:)])"
_OPTIONS = re.compile(rf"(?<![\w-])({_OPTION}(?: {_OPTION})*)")
_ON_WIRING = re.compile(r"--(pins|backpack|address) ")


def document(title: str, report: Report, run: PageData, failures: Sequence[str]) -> bytes:
    """`failures` are those of the report's notes that tell how the program died."""
    script, style = bundle.script(), bundle.style()
    level, verdict = _verdict(report, run.has_transfers, bool(failures))
    page = Template(bundle.source("template.html")).substitute(
        policy=_policy(script, style),
        title=_text(title),
        about=_text(f"{report.module}, on {_ENGINES[report.engine]}"),
        rows=_rows(report.rows),
        doubt=_doubt(report.doubt) if report.doubt else "",
        level=level,
        verdict=verdict,
        findings="".join(_finding(*each, run.start) for each in enumerate(report.findings)),
        remarks=_remarks(report, run.notes, failures),
        data=json.dumps(run.data, separators=(",", ":")).replace("<", r"\u003c"),
        script=script,
        style=style,
    )
    return page.encode()


def _text(text: str) -> str:
    return escape(printable(text, keep="\xa0"))


def _prose(text: str) -> str:
    """With the options that it suggests set apart, to be copied."""
    pieces = enumerate(map(_text, _OPTIONS.split(text)))
    return "".join(f"<code>{piece}</code>" if at % 2 else piece for at, piece in pieces)


def _policy(script: str, style: str) -> str:
    def digest(text: str) -> str:
        return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"

    return (
        f"default-src 'none'; script-src {digest(script)}; style-src {digest(style)}; "
        "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )


def _verdict(report: Report, has_transfers: bool, has_failed: bool) -> tuple[str, str]:
    counts = Counter(finding.level for finding in report.findings)
    found = [level for level in LEVELS if counts[level]]
    amounts = [f"{counts[level]} {level}{'s' * (counts[level] > 1)}" for level in found]
    if has_failed or (report.verdict == "fail" and has_transfers and not report.errors):
        return "error", "The program failed" + (f"; {listed(amounts)}" if found else "")
    if report.doubt:
        return "undecided", "No verdict" + (f"; {listed(amounts)}" if found else "")
    if not has_transfers and found in ([], ["hint"]):
        return "error" if report.verdict == "fail" else "hint", "The chip was sent nothing"
    if not found:
        return "clean", "No faults found"
    return found[0], listed(amounts) if report.errors else f"No errors; {listed(amounts)}"


def _doubt(doubt: Doubt) -> str:
    candidates = "".join(
        f"<figure><pre>{_rows(each.rows)}</pre><figcaption><code>{_text(each.options)}</code>"
        f"{' The page shows this one.' * (not at)}</figcaption></figure>\n"
        for at, each in enumerate(doubt.candidates)
    )
    advice = "<p>Run it again with the options under the rows that are right.</p>"
    return (
        '<section id="doubt" class="card undecided"><h2>No verdict: this input cannot be read for '
        f"certain</h2><p>{_prose(doubt.message)}</p>"
        f'<div id="candidates">{candidates}</div>{advice * bool(candidates)}</section>'
    )


def _rows(rows: Sequence[str]) -> str:
    return "\n".join(map(_text, rows))


def _finding(index: int, finding: Finding, start: int) -> str:
    time = round(finding.time * SECOND)
    when = f"at {moment(time)}" if time > start else "from the start"
    often = f", {finding.count:,} times" if finding.count > 1 else ""
    return (
        f'<li class="finding {finding.level}"><a href="#finding={index + 1}">'
        f'<span class="level">{finding.level}</span> <b>{_text(finding.rule)}</b> '
        f'<span class="when">{when}{often}</span></a>'
        f"<p>{_prose(finding.message)}</p></li>\n"
    )


def _remarks(report: Report, left_out: Sequence[str], failures: Sequence[str]) -> str:
    unchecked = f"This input cannot show {listed(report.unchecked)}." if report.unchecked else None
    others = [note for note in report.notes if note not in failures]
    groups = {
        "Failure": failures,
        "Wiring": [note for note in others if _ON_WIRING.search(note)],
        "Notes": [note for note in others if not _ON_WIRING.search(note)],
        "Unchecked": [unchecked] if unchecked else [],
        "Left out": left_out,
    }
    return "".join(
        f"<dt>{heading}</dt>" + "".join(f"<dd>{_prose(note)}</dd>" for note in notes) + "\n"
        for heading, notes in groups.items()
        if notes
    )
