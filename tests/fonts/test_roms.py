"""The built-in ROMs' dots."""

import pytest
from luma.lcd.const import hd44780
from PIL import Image

from hd44780_fonts import FONT_NAMES, FontError, load_font

LUMA_NAMES = {"japanese": "A00", "a02": "A02", "european": "AiP-003", "cyrillic": "AiP-002"}
HEBREW = slice(0xA0 * 16, 0xBB * 16)


def luma_image(name):
    tables = hd44780.FONTDATA
    index = [metrics["name"] for metrics in tables["metrics"]].index(name)
    metrics = tables["metrics"][index]
    sheet = Image.frombytes("1", metrics["table_size"], tables["fonts"][index])
    width, height = metrics["cell_size"]
    image = bytearray(4096)
    for number, code in enumerate(metrics["index"]):
        band, left = divmod(number * width, sheet.width)
        for y in range(height):
            for x in range(width):
                lit = sheet.getpixel((left + x, band * height + y)) > 0
                image[code * 16 + y] |= lit << (4 - x)
    return bytes(image)


@pytest.mark.parametrize("name", LUMA_NAMES)
def test_dot_for_dot_with_luma(name):
    assert load_font(name).image == luma_image(LUMA_NAMES[name])


def test_bit_4_is_leftmost_and_tall_glyphs_are_whole():
    image = load_font("japanese").image
    assert list(image[0x46 * 16 :][:8]) == [0x1F, 0x10, 0x10, 0x1E, 0x10, 0x10, 0x10, 0]
    assert list(image[0xFF * 16 :]) == [0x1F] * 10 + [0] * 6


def test_hebrew_is_japanese_with_27_different_letters():
    hebrew, japanese = load_font("hebrew").image, bytearray(load_font("japanese").image)
    letters = {hebrew[start : start + 16] for start in range(HEBREW.start, HEBREW.stop, 16)}
    assert len(letters - {bytes(japanese[at : at + 16]) for at in range(0, 4096, 16)}) == 27
    japanese[HEBREW] = hebrew[HEBREW]
    assert hebrew == japanese


def test_fonts_are_values():
    assert len({load_font(name) for name in (*FONT_NAMES, "JAPANESE", " A00 ")}) == 5
    with pytest.raises(AttributeError):
        load_font("a02").image = bytes(4096)


@pytest.mark.parametrize(("typed", "meant"), [("cyrilic", "cyrillic"), ("Russian", "cyrillic")])
def test_an_unknown_font_gets_the_nearest(typed, meant):
    with pytest.raises(FontError, match=f"no font or file '{typed}'; did you mean {meant}"):
        load_font(typed)
