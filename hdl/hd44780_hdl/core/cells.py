"""Arithmetic on DDRAM's 80 cells.

A cell is held as its two-line address, 00-27 or 40-67, whatever N is. A line is five *groups* of
eight cells, so every wrap and fold leaves the low three bits alone, and is a small truth table on
the upper four.
"""

from amaranth import Cat, Mux, Value

from .logic import tabulate

CELL_BITS = 7
LAST_CELL = 0x67
GROUPS = (0, 1, 2, 3, 4, 8, 9, 10, 11, 12)  # in the order of the counter's ring
GROUPS_IN_LINE = 5
CGRAM_GROUPS = 8
SECOND_LINE = 8


def within_group(cell: Value) -> Value:
    return cell[:3]


def group(cell: Value) -> Value:
    return cell[3:]


def step_within_group(cell: Value, up: Value) -> Value:
    return tabulate(lambda low, up: (low + (1 if up else -1)) % 8, cell[:3], up, width=3)


def leaves_group(cell: Value, up: Value) -> Value:
    return Mux(up, within_group(cell) == 7, within_group(cell) == 0)


def step_group(cell: Value, up: Value, in_cgram: Value) -> Value:
    """The next group round DDRAM's ring or CGRAM's."""

    def step(group: int, up: int, in_cgram: int) -> int | None:
        ring = range(CGRAM_GROUPS) if in_cgram else GROUPS
        if group not in ring:
            return None
        return ring[(ring.index(group) + (1 if up else -1)) % len(ring)]

    return tabulate(step, group(cell), up, in_cgram, width=4)


def group_of_address(address: Value, two_lines: Value) -> Value:
    """Where a DDRAM address lands. One outside the lines is folded back into them."""

    def fold(group: int, two_lines: int) -> int:
        if two_lines and group >= SECOND_LINE:
            group += GROUPS_IN_LINE - SECOND_LINE
        return GROUPS[group % len(GROUPS)]

    return tabulate(fold, group(address), two_lines, width=4)


def address_of_cell(cell: Value, two_lines: Value) -> Value:
    """The address by which a host knows a cell. A CGRAM address passes unchanged."""

    def unfold(group: int, two_lines: int) -> int | None:
        if two_lines or group < SECOND_LINE:
            return group
        return GROUPS.index(group) if group in GROUPS else None

    return Cat(within_group(cell), tabulate(unfold, group(cell), two_lines, width=4))


def cell_under_cursor(counter: Value) -> Value:
    """The counter's own cell; or, for a CGRAM address, the cell with that number."""

    def same_number(group: int) -> int | None:
        if group < CGRAM_GROUPS:
            return GROUPS[group]
        return group if group in GROUPS else None

    return Cat(within_group(counter), tabulate(same_number, group(counter), width=4))


def group_before(cell: Value, two_lines: Value) -> Value:
    """The group to the left, going round the cell's own line."""

    def before(group: int, two_lines: int) -> int | None:
        if group not in GROUPS:
            return None
        previous = GROUPS[GROUPS.index(group) - 1]
        return previous % SECOND_LINE + (group & SECOND_LINE) if two_lines else previous

    return tabulate(before, group(cell), two_lines, width=4)
