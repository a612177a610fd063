"""The terminal view, read back as a terminal would."""

import io
import re

import pytest

from hd44780_sim.glass.terminal import plain_text, render, view
from tests.glass.rig import shown

HELLO = 'init; text "Hello, world"; cmd C0; text "second row gjpq_"'
ROWS = ["Hello, world    ", "second row gjpq_"]
ESCAPE = re.compile(r"\x1b\[[\d;]*m")


class Terminal(io.TextIOWrapper):
    def __init__(self, encoding="utf-8"):
        super().__init__(io.BytesIO(), encoding)

    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    for name, value in {"TERM": "xterm", "COLORTERM": "truecolor", "COLUMNS": "200"}.items():
        monkeypatch.setenv(name, value)


def colours_on_screen(text):
    """The colour of each half of each cell of a 24-bit half-block view."""
    screen = []
    for line in text.split("\n"):
        upper, lower = [], []
        for ink, paper, cells in re.findall(r"\x1b\[38;2;([\d;]+);48;2;([\d;]+)m([^\x1b]*)", line):
            ink, paper = (tuple(map(int, colour.split(";"))) for colour in (ink, paper))
            upper += [ink if cell in "▀█" else paper for cell in cells]
            lower += [ink if cell in "▄█" else paper for cell in cells]
        screen += [upper, lower]
    return screen


def at_the_dots(screen):
    """What a 16x2's dots hold, without the margin and the gaps."""
    return [[screen[2 + y + y // 8][2 + x + x // 5] for x in range(80)] for y in range(16)]


def shapes_on_screen(text):
    """`#` and `.` for the dots of a view with no colours and no box."""
    halves = {" ": ["."] * 2, "▀": ["#", "."], "▄": [".", "#"], "█": ["#"] * 2}
    braille = ((1, 4), (2, 5), (3, 6), (7, 8))  # the dots' numbers in Unicode's names

    def cell(character):
        if "▀" in text:
            return halves[character]
        pattern = max(ord(character) - 0x2800, 0)
        return ["".join(".#"[pattern >> n - 1 & 1] for n in pair) for pair in braille]

    screen = [
        "".join(row) for line in text.split("\n") for row in zip(*map(cell, line), strict=True)
    ]
    return ["".join(row) for row in at_the_dots(screen)]


@pytest.mark.parametrize("backlight", [True, False])
def test_colours_are_the_modules_and_unlit_dots_are_faint(backlight):
    frame, module = shown("16x2", HELLO)
    look = module.look
    ground = look.background_lit if backlight else look.background_unlit
    screen = colours_on_screen(render(frame, module, backlight=backlight))
    assert screen[0][0] == screen[2][7] == ground
    dots = at_the_dots(screen)
    assert ["".join(".#"[sum(dot) < sum(ground) / 2] for dot in row) for row in dots] == frame.dots
    assert 0.9 * sum(ground) < sum(dots[0][79]) < 0.98 * sum(ground)


@pytest.mark.parametrize("no_colour", ["", "1"])
@pytest.mark.parametrize("columns", [200, 101, 99, 98, 80, 52])
def test_the_dots_fit_the_terminal(columns, no_colour, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setenv("NO_COLOR", no_colour)
    frame, module = shown("16x2", HELLO)
    text = view(frame, module, ROWS, Terminal())
    assert ("\x1b" in text) != bool(no_colour)
    lines = ESCAPE.sub("", text).split("\n")
    assert len(set(map(len, lines))) == 1
    assert len(lines[0]) <= columns
    assert ("▀" in text) == (columns >= (101 if no_colour else 99))
    if no_colour:
        assert shapes_on_screen("\n".join(line[1:-1] for line in lines[1:-1])) == frame.dots
    elif "▀" in text:
        assert text == render(frame, module)
    else:
        assert shapes_on_screen("\n".join(lines)) == frame.dots


def test_every_line_ends_with_the_colours_reset():
    assert all(line.endswith("\x1b[0m") for line in render(*shown("16x2", HELLO)).split("\n"))


def test_a_terminal_that_does_not_claim_24_bit_colour_gets_256(monkeypatch):
    monkeypatch.delenv("COLORTERM")
    text = view(*shown("16x2", HELLO), ROWS, Terminal())
    assert "38;2;" not in text
    assert text.startswith("\x1b[38;5;148;48;5;148m")  # yellow-green
    assert set(re.findall(r"8;5;(\d+)", text)) == {"148", "235"}  # and no tint for unlit dots


@pytest.mark.parametrize(
    ("stream", "variables"),
    [
        (io.StringIO(), {}),
        (Terminal("ascii"), {}),
        (Terminal("latin-1"), {"NO_COLOR": "1"}),
        (Terminal(), {"TERM": "dumb"}),
        (Terminal(), {"COLUMNS": "49"}),
    ],
)
def test_plain_text_where_dots_cannot_be_drawn(stream, variables, monkeypatch):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert view(*shown("16x2", HELLO), ROWS, stream).split("\n") == [
        "+----------------+",
        "|Hello, world    |",
        "|second row gjpq_|",
        "+----------------+",
    ]


def test_characters_that_the_stream_cannot_encode_become_question_marks():
    assert "|ä?? |" in view(*shown("16x2", HELLO), ["äЖ千 "], Terminal("latin-1"))


def test_the_box_allows_for_wide_characters_and_lets_no_controls_through():
    assert plain_text(["5円", "\x1b\u202e"]).split("\n") == ["+---+", "|5円|", "|?? |", "+---+"]
