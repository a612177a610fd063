"""Where a module, as the probe found it, differs from our chips."""

from collections.abc import Iterator
from typing import NamedTuple

from hd44780_parts.chips import CHIPS, Chip

from .expected import CHOICES, TIMES, mean_ticks
from .report import ProbeReport

# The probe's own error is under half a tick, and oscillators drift.
_TICKS_ALLOWED, _SHARE_ALLOWED = 0.8, 0.02
_BYTES_SHOWN = 8
_CLEAR = next(iter(TIMES))
# Microseconds. Outside these it was not an HD44780's Clear that was timed.
_PLAUSIBLE_CLEAR = (100, 20_000)


class Comparison(NamedTuple):
    """differences: the choices that the module makes otherwise. chips: those whose times fit."""

    differences: list[str]
    chips: list[str]
    lines: list[str]


def compare(report: ProbeReport) -> Comparison:
    differences = [
        name for name, choice in CHOICES.items() if report.seen[name] != bytes.fromhex(choice.seen)
    ]
    lines = [line for name in CHOICES for line in _on_choice(name, report, name in differences)]
    lines += ["by eye   the cursor, with the counter in CGRAM: here it blinks in column 6", ""]
    chips = []
    if _PLAUSIBLE_CLEAR[0] <= report.microseconds[_CLEAR] <= _PLAUSIBLE_CLEAR[1]:
        chips = [
            name for name, chip in CHIPS.items() if all(_fits(report, chip, time) for time in TIMES)
        ]
        lines += _table_of_times(report)
    else:
        lines.append(f"Clear took {report.microseconds[_CLEAR]} µs, so BF cannot be timed.")
    count = len(CHOICES)
    lines += [
        "",
        f"The module differs from the simulation in {len(differences)} of {count} cases."
        if differences
        else f"The module agrees with the simulation in all {count} cases.",
        f"Its times fit {', '.join(chips) or 'none of our chips'}.",
    ]
    return Comparison(differences, chips, lines)


def _on_choice(name: str, report: ProbeReport, differs: bool) -> Iterator[str]:
    choice = CHOICES[name]
    if not differs:
        yield f"same     {name}: {choice.meaning}"
        return
    theirs, ours = report.seen[name], bytes.fromhex(choice.seen)
    yield f"DIFFERS  {name}: here {choice.meaning}"
    if len(ours) > _BYTES_SHOWN:
        others = bytes(byte for byte in theirs if byte != ours[0])
        more = " ..." * (len(others) > _BYTES_SHOWN)
        yield (
            f"         the module has other values in {len(others)} of {choice.key}: "
            f"{_hex(others[:_BYTES_SHOWN])}{more}"
        )
    else:
        yield f"         module {_hex(theirs)}, here {_hex(ours)} ({choice.key})"


def _hex(values: bytes) -> str:
    return values.hex(" ").upper()


def _tick(report: ProbeReport, chip: Chip) -> float:
    """In microseconds, if the module has that chip."""
    return report.microseconds[_CLEAR] / mean_ticks(chip, _CLEAR)


def _fits(report: ProbeReport, chip: Chip, time: str) -> bool:
    ours = mean_ticks(chip, time)
    theirs = report.microseconds[time] / _tick(report, chip)
    return abs(theirs - ours) <= max(_TICKS_ALLOWED, _SHARE_ALLOWED * ours)


def _table_of_times(report: ProbeReport) -> Iterator[str]:
    def row(title: str, module: str, cells: list[str]) -> str:
        return f"{title:18}{module:>8}{''.join(f'{cell:>11}' for cell in cells)}".rstrip()

    chips = CHIPS.values()
    yield row("µs (* differs)", "module", [f"{name} " for name in CHIPS])
    for time in TIMES:
        cells = [
            f"{mean_ticks(chip, time) * _tick(report, chip):.1f}"
            + (" " if _fits(report, chip, time) else "*")
            for chip in chips
        ]
        yield row(time.removeprefix("time-of-"), f"{report.microseconds[time]:.1f}", cells)
    yield row("with --osc, in kHz", "", [f"{500 / _tick(report, chip):.0f} " for chip in chips])
