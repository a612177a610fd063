"""`hd44780 font`."""

import io
import sys

import pytest
from PIL import Image

from hd44780_fonts import load_font
from hd44780_sim.cli.main import main


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")


def band(chart, label, height):
    lines = chart.splitlines()
    start = next(number for number, line in enumerate(lines) if line.startswith(label))
    return [line[:5].rstrip() for line in lines[start + 1 :][:height]]


def test_the_chart_shows_dots_and_fits_the_terminal(capsys):
    assert main(["font", "japanese"]) == 0
    chart = capsys.readouterr().out
    assert band(chart, "48 H", 4) == ["█   █", "█▄▄▄█", "█   █", "▀   ▀"]
    assert band(chart, "F0 p", 5)[-1] == "█"  # rows 9 and 10
    assert max(map(len, chart.splitlines())) <= 80
    assert "\n80 " not in chart


def test_the_chart_is_ascii_where_the_terminal_is(monkeypatch):
    output = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", output)
    assert main(["font", "cyrillic"]) == 0
    assert band(output.buffer.getvalue().decode(), "48 H", 4) == ["#...#"] * 3 + ["#####"]


def test_the_picture_has_as_much_ink_as_the_rom_has_dots(tmp_path):
    def ink(dots):
        (tmp_path / "mine.txt").write_text(f"hd44780-font 1\ncode 41 A\n{dots}\nend")
        assert main(["font", "mine.txt", "--png", "chart.png"]) == 0
        with Image.open("chart.png") as picture:
            return sum(picture.convert("L").histogram()[:64])

    one, two, five = ink("#...."), ink("#...#"), ink("#####")
    assert five - one == 4 * (two - one) > 0


@pytest.mark.parametrize(
    ("options", "start"),
    [
        (["-o", "rom.txt"], b"hd44780-font 1\n; Dots from the tables of luma.lcd"),
        (["-o", "rom.BDF"], b"STARTFONT 2.1"),
        (["-o", "rom.bin"], bytes(256)),
        (["-o", "rom.txt", "--format", "bdf"], b"STARTFONT 2.1"),
    ],
)
def test_exports(tmp_path, options, start):
    assert main(["font", "a02", *options]) == 0
    assert (tmp_path / options[1]).read_bytes().startswith(start)
    assert load_font(options[1]).image == load_font("a02").image


def test_export_to_standard_output(capsysbinary):
    assert main(["font", "hebrew", "--format", "raw"]) == 0
    assert capsysbinary.readouterr().out == load_font("hebrew").image


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["a02", "-o", "rom.ttf"], "add --format text|bdf|raw"),
        (["a02", "-o", "nowhere/rom.bin"], "cannot write nowhere/rom.bin"),
        (["\x1b[2J.bdf", "-o", "rom.bin"], "no font or file '?[2J.bdf'"),
    ],
)
def test_bad_calls_write_nothing(tmp_path, capsys, words, message):
    assert main(["font", *words]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
