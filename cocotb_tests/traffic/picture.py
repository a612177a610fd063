"""What the glass should show, worked out from character codes, against what the pins give."""

from functools import partial

from hd44780_sim.glass.drivers import Drivers

FRAME_TICKS = {8: 6400, 11: 8800, 16: 6400}
_LONGEST_ROW_TICKS = 800
_MOST_SEG_LINES = 400

SOLID = 0b11111


def glyph(font, code, rows=8):
    return list(font.image[code * 16 :][:rows])


def draw(cells):
    """Rows of dots for glyphs side by side."""
    digits = ("".join(f"{row:05b}" for row in rows) for rows in zip(*cells, strict=True))
    return [row.replace("0", ".").replace("1", "#") for row in digits]


def let_a_frame_pass(host, duty):
    """Wait until a whole frame has been fetched and shown. Gives the edges that hold it."""
    start = host.edge
    host.wait_ticks(max(FRAME_TICKS.values()) + FRAME_TICKS[duty] + 2 * _LONGEST_ROW_TICKS)
    return slice(start, host.edge)


def frames(scans, seg_lines=_MOST_SEG_LINES):
    """The whole frames in some scan words."""
    return Drivers(seg_lines).feed(scans)[1:]


def dots_of(frame, width):
    """A row of dots for each COM line that the frame selects, in their order."""
    rows = {drive.com: drive.seg for drive in frame}
    if list(rows) != [1 << row for row in range(len(rows))]:
        raise AssertionError(f"COM took the values {[f'{com:04X}' for com in rows]}")
    return ["".join(".#"[seg >> x & 1] for x in range(width)) for seg in rows.values()]


def compare_dots(shown, expected):
    if shown != expected:
        raise AssertionError("\n".join(["the glass shows", *shown, "and should show", *expected]))


def expect_glass(host, *lines, tall=False):
    """Each line has a character code or a list of rows for each position; spaces fill the rest."""
    rows, positions = 11 if tall else 8, 80 // len(lines)
    expected = []
    for line in lines:
        cells = [*line, *b" " * (positions - len(line))]
        expected += draw(
            [
                cell if isinstance(cell, list) else glyph(host.config.font, cell, rows)
                for cell in cells
            ]
        )
    host.expect(partial(_shows, let_a_frame_pass(host, len(expected)), expected))


def _shows(edges, expected, bus, scans):
    compare_dots(dots_of(frames(scans[edges])[-1], len(expected[0])), expected)
