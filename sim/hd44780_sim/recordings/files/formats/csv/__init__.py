"""Tables of levels or volts, as analysers, oscilloscopes and spreadsheets export them."""

import re

from hd44780_sim.common.recording import Recording

from ...file import File
from .. import Format, Likeness

_ROW_END = r'(?m)\d"?\s*[,;\t]\s*"?[-+]?\d[\d.]*([eE][-+]\d+|x\w+)?"?[ \t\r,;]*$'


def _likeness(head: bytes, text: str) -> Likeness:
    return Likeness.FAINT if re.search(_ROW_END, text) else Likeness.NONE


def _open(file: File, sample_rate: int | None) -> Recording:
    from .layout import find_layout
    from .rows import CsvRecording

    notes: list[str] = []
    layout = find_layout(file, sample_rate, notes)
    if not layout.volts and not layout.pods:
        return CsvRecording(file, layout, notes)
    from .waveforms import WaveformRecording

    return WaveformRecording(file, layout, notes)


FORMAT = Format((".csv",), _likeness, _open, streams=True)
