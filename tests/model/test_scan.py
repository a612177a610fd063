"""What the glass's pins carry."""

from itertools import groupby

import pytest

from hd44780_sim.common.pins import CL1, CL2, COM, COM_SHIFT, SEG, D, M, field
from hd44780_sim.model import ModelEngine
from tests.model.bench import Host, cell, latched_rows, make_config

LETTER_F = ["#####", "#....", "#....", "####.", "#....", "#....", "#....", "....."]
BLANK = ["....."] * 8
LINE_2 = range(9, 17)


def lit_dots(picture):
    return sum(row.count("#") for row in picture.values())


def runs(words, mask):
    return [(level, len(list(run))) for level, run in groupby(field(w, mask) for w in words)]


@pytest.mark.parametrize(
    ("function", "rows", "dots"),
    [(0x30, 8, 400), (0x34, 11, 400), (0x38, 16, 200), (0x3C, 16, 200)],
)
def test_duty(function, rows, dots):
    model = Host(function).model
    model.run(8800)
    words = model.record(3 * 8800).scan
    selected = runs(words, COM)[1:-1]
    first = selected.index((1, 2 * dots))
    assert selected[first : first + rows + 1] == [
        (1 << n % rows, 2 * dots) for n in range(rows + 1)
    ]
    assert {length for _, length in runs(words, CL2)} == {1}
    assert set(runs(words, CL1)[1:-1]) == {(1, 1), (0, 2 * dots - 1)}


def test_the_first_row_after_power_on():
    model = ModelEngine(make_config())
    com8 = 1 << COM_SHIFT + 7
    assert model.scan() == com8
    words = model.record(801).scan
    assert list(words[:2]) == [com8 | CL2, com8]
    assert list(words[399:401]) == [com8, com8 | M | CL2]
    assert list(words[799:]) == [com8 | M | CL1, 1 << COM_SHIFT | CL2]


@pytest.mark.parametrize(
    ("chip", "expected"),
    [("hd44780u", [(0, 400), (1, 400)] * 17), ("st7066u", [(0, 800), (1, 6400), (0, 6400)])],
)
def test_waveforms(chip, expected):
    assert runs(ModelEngine(make_config(chip)).record(13_600).scan, M) == expected


def test_ticks_are_spread_over_a_faster_clock():
    words = ModelEngine(make_config(clock_hz=1_350_000)).record(10).scan
    assert [field(word, CL2) for word in words] == [0, 0, 1, 1, 0, 0, 0, 1, 1, 0]


@pytest.mark.parametrize(
    ("setup", "position", "lines"),
    [
        ([0x30, 0x80], 0, range(1, 9)),
        ([0x30, 0xCF], 79, range(1, 9)),
        ([0x30, 0x80, 0x18], 79, range(1, 9)),
        ([0x38, 0x87], 7, range(1, 9)),
        ([0x38, 0xC8], 8, LINE_2),
        ([0x38, 0xC0, 0x18], 39, LINE_2),
        ([0x38, 0xE7, 0x1C], 0, LINE_2),
    ],
)
def test_a_character_appears_at_its_position_only(setup, position, lines):
    host = Host(0x0C, *setup)
    host.write(b"F")
    picture = host.picture()
    assert cell(picture, position, lines) == LETTER_F
    assert lit_dots(picture) == 14


def test_display_off_lights_nothing():
    host = Host(0x0B)
    host.write(b"F" * 80)
    assert not any(word & (SEG | D) for word in host.model.record(64 * 6400).scan)


def numbers(rows):
    return [int(row.replace(".", "0").replace("#", "1"), 2) for row in rows]


@pytest.mark.parametrize(
    ("function", "code", "first", "rows"),
    [(0x30, 1, 8, 8), (0x30, 9, 8, 8), (0x3C, 7, 56, 8), (0x34, 2, 16, 11), (0x34, 15, 48, 11)],
)
def test_custom_characters(function, code, first, rows):
    host = Host(function, 0x0C, 0x40 | first)
    host.write(range(0xE1, 0xE1 + rows))
    host.send(0x80)
    host.write([code])
    assert numbers(cell(host.picture(), 0, range(1, rows + 1))) == list(range(1, rows + 1))


def test_the_short_font_cuts_a_tall_glyph():
    host = Host(0x34, 0x0C)
    host.write(b"\xf0")  # a p with a descender
    tall = cell(host.picture(), 0, range(1, 12))
    assert tall[8:10] == ["#....", "#...."]
    host.send(0x38)
    picture = host.picture()
    assert cell(picture, 0) == tall[:8]
    assert cell(picture, 0, LINE_2) == BLANK


@pytest.mark.parametrize(
    ("setup", "position", "line"),
    [
        ([0x30, 0xC5], 69, 8),
        ([0x34, 0x83], 3, 11),
        ([0x38, 0xC5], 5, 16),
        ([0x3C, 0x83, 0x1C], 4, 8),
        ([0x38, 0x40 | 42], 2, 16),
    ],
)
def test_the_cursor_is_the_last_row_of_the_counters_cell(setup, position, line):
    picture = Host(0x0E, *setup).picture()
    assert cell(picture, position, [line]) == ["#####"]
    assert lit_dots(picture) == 5


def test_blink_is_32_frames_off_then_32_on():
    host = Host(0x0D, 0x82)
    # Host has waited 10,000,000 ticks and sent two instructions; frame 1600 is 25 blinks in.
    host.model.run(1600 * 6400 - 10**7 - 40 - 100)
    rows = list(latched_rows(host.model.record(65 * 6400 + 200).scan))
    frames = [cell(dict(rows[n : n + 8]), 2) for n in range(0, len(rows), 8)]
    assert frames == [BLANK] * 32 + [["#####"] * 8] * 32 + [BLANK]
