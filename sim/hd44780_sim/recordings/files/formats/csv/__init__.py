"""Tables of levels or volts, as analysers, oscilloscopes and spreadsheets export them."""

import re
from pathlib import Path

from hd44780_sim.common.recording import Recording

from ...text import TextFile
from .. import Format, Likeness


def _likeness(head: bytes, text: str) -> Likeness:
    has_levels = re.search(r'\d"?\s*[,;\t]\s*"?[-+]?\d[\d.]*"?\s*$', text, re.MULTILINE)
    return Likeness.FAINT if has_levels else Likeness.NONE


def _open(path: Path, source: str, sample_rate: int | None) -> Recording:
    from .layout import find_layout
    from .rows import CsvRecording

    file, notes = TextFile(path, source), list[str]()
    layout = find_layout(file, source, sample_rate, notes)
    if not layout.volts:
        return CsvRecording(file, source, layout, notes)
    from .waveforms import WaveformRecording

    return WaveformRecording(file, source, layout, notes)


FORMAT = Format((".csv",), _likeness, _open)
