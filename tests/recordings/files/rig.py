"""Our own traffic, written out in each format as the tools write it, and replayed."""

import zipfile
from itertools import pairwise

import pytest

from hd44780_fonts import load_font
from hd44780_parts import find_module
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins import E2, RS, RW, E
from hd44780_sim.common.units import SECOND, US
from hd44780_sim.recordings.files import open_input
from hd44780_sim.recordings.files.formats.script.playing import script_stimulus
from hd44780_sim.simulation import Simulation

MODULE = find_module("16x2")
FONT = load_font("japanese")
LEVELS = 0xFFF
FOUR = {"RS": RS, "RW": RW, "E": E, "D4": 0x10, "D5": 0x20, "D6": 0x40, "D7": 0x80}
EIGHT = {**FOUR, "D0": 1, "D1": 2, "D2": 4, "D3": 8}
HELLO = 'power-on then 1ms\nbus 4\ninit\ntext "Hi"\ncmd C2\ntext "there"'
HELLO_ROWS = ["Hi", "  there"]


def traffic(script=HELLO, module=MODULE, step=2 * US):
    """A script's levels as a slow host would set them: on a grid, one change a step at most."""
    changes, late = [], 0
    for time, pins in script_stimulus(script, module, FONT).changes:
        slot = -(-time // step) * step + late
        if changes and slot <= changes[-1][0]:
            late += changes[-1][0] + step - slot
            slot = changes[-1][0] + step
        changes.append((slot, pins & LEVELS))
    return changes


def edges(changes, mask=LEVELS):
    """The first levels and each real change of them, with times counted from the first."""
    changes = [(time, pins & mask) for time, pins in changes]
    moved = [changes[0], *(b for a, b in pairwise(changes) if a[1] != b[1])]
    return [(time - moved[0][0], pins) for time, pins in moved]


def strobe_falls(changes):
    """The index of each change in which an E falls."""
    return [i + 1 for i, (a, b) in enumerate(pairwise(changes)) if a[1] & ~b[1] & (E | E2)]


def bits(pins, names):
    return [int(bool(pins & mask)) for mask in names.values()]


def samples(changes, period):
    """The levels at each sample."""
    for (time, pins), (later, _) in pairwise(changes):
        yield from [pins] * (later // period - time // period)


def csv_text(changes, names=FOUR, header="Time [s]", stamp=lambda t: f"{t / SECOND:.9f}", sep=","):
    rows = [[stamp(time), *bits(pins, names)] for time, pins in changes]
    return "".join(sep.join(map(str, row)) + "\n" for row in [[header, *names], *rows])


def vcd_text(changes, names=FOUR, unit="1 ns", tick=1000):
    codes = [chr(33 + index) for index in range(len(names))]
    lines = [f"$timescale {unit} $end", "$scope module top $end"]
    lines += [f"$var wire 1 {code} {name} $end" for code, name in zip(codes, names, strict=True)]
    lines += ["$upscope $end", "$enddefinitions $end"]
    for time, pins in changes:
        lines.append(f"#{time // tick}")
        lines += [f"{bit}{code}" for bit, code in zip(bits(pins, names), codes, strict=True)]
    return "\n".join(lines) + "\n"


def sr_members(changes, names=FOUR, size=1, first_bit=0):
    """The metadata and the samples, at 500 kHz."""
    packed = {
        pins: sum(bit << at for at, bit in enumerate(bits(pins, names), first_bit)).to_bytes(
            size, "little"
        )
        for _, pins in changes
    }
    probes = "".join(f"probe{at}={name}\n" for at, name in enumerate(names, first_bit + 1))
    metadata = f"[device 1]\ncapturefile=logic-1\nsamplerate=500 kHz\n{probes}unitsize={size}\n"
    return metadata, b"".join(packed[pins] for pins in samples(changes, 2 * US))


def write_zip(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return path


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(path, module=MODULE, **options):
    """The stimulus, with its changes in a list."""
    stimulus = open_input(path, module, FONT, **options)
    stimulus.changes = list(stimulus.changes)
    return stimulus


def play(stimulus, module=MODULE):
    simulation = Simulation(module, FONT)
    simulation.play(stimulus)
    return simulation.finish()


def replay(path, module=MODULE, **options):
    return play(open_input(path, module, FONT, **options), module)


def rows(report):
    return [row.rstrip() for row in report.rows]


def rules(report):
    return {finding.rule for finding in report.findings}


def refusal(path, module=MODULE, **options):
    """The message with which a file is refused. It must name the file."""
    with pytest.raises(InputError) as caught:
        read(path, module, **options)
    assert str(path) in str(caught.value)
    return str(caught.value)


def short_id(value):
    """A test's name for a parameter that may be a whole file."""
    return ascii(value[-30:]).strip("'")
