"""Arithmetic on DDRAM's 80 cells.

A cell is held as its two-line address, 00-27 or 40-67, whatever N is: a *line*, one of its five
*groups*, and a place among the group's eight cells. Every wrap and fold leaves the place alone, and
is a truth table on a few bits. A CGRAM address is held as the cell with the same number.
"""

from amaranth import Cat, Mux, Value

from .logic import has_reached, tabulate

CELL_BITS = 7
LAST_CELL = 0x67
DDRAM_BYTES = 80
CGRAM_BYTES = 64
GROUPS_IN_LINE = 5


def place(cell: Value) -> Value:
    return cell[:3]


def group(cell: Value) -> Value:
    return cell[3:6]


def line(cell: Value) -> Value:
    return cell[6]


def ring_group(cell: Value) -> Value:
    """The group and the line together."""
    return cell[3:]


def cell_numbered(number: int) -> int:
    lines, offset = divmod(number, 8 * GROUPS_IN_LINE)
    return lines << 6 | offset


def leaves_line(cell: Value, up: Value) -> Value:
    """Whether a step to the next group passes an end of the line."""
    return Mux(up, has_reached(group(cell), GROUPS_IN_LINE - 1), group(cell) == 0)


def next_group(cell: Value, up: Value) -> Value:
    """The next group round the cell's own line: plus or minus one, modulo five."""
    ones, twos, fours = group(cell)
    wraps = leaves_line(cell, up)
    return Cat(
        ~ones & ~wraps,
        Mux(up, ones ^ twos, fours | ones & twos),
        Mux(up, ones & twos, wraps),
    )


def next_line(cell: Value, up: Value) -> Value:
    """The line of the next group round the whole ring."""
    return line(cell) ^ leaves_line(cell, up)


def cell_of_address(address: Value, two_lines: Value) -> Value:
    """Where an address lands. One outside the lines is folded back into them."""
    # With two lines the address's top bit picks a line. With one it is eight groups more.
    far = line(address) & ~two_lines

    def fold(groups: int, far: int) -> int:
        lines, group = divmod(groups + 8 * far, GROUPS_IN_LINE)
        return group + 8 * (lines % 2)

    folded = tabulate(fold, group(address), far, width=4)
    return Cat(place(address), folded[:3], folded[3] ^ (line(address) & two_lines))


def address_of_cell(cell: Value, two_lines: Value) -> Value:
    """The address by which a host knows a cell. With one line that is the cell's number."""
    runs_on = line(cell) & ~two_lines

    def unfold(group: int, runs_on: int) -> int | None:
        return group + GROUPS_IN_LINE * runs_on if group < GROUPS_IN_LINE else None

    groups = tabulate(unfold, group(cell), runs_on, width=4)
    below_0x40 = runs_on & ~groups[3]
    return Cat(place(cell), groups[:3], line(cell) & ~below_0x40)
