"""Arithmetic on DDRAM's 80 cells.

A line is 40 cells, which is five *groups* of eight. So every wrap and fold leaves a cell's low
three bits alone, and is a function of its four-bit group.
"""

from amaranth import Cat, Mux, Value

from .logic import tabulate

CELL_BITS = 7
GROUPS = 10
GROUPS_IN_LINE = 5
CGRAM_GROUPS = 8
SECOND_LINE_GROUP = 0x40 // 8  # the address at which a host finds line 2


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
        groups = CGRAM_GROUPS if in_cgram else GROUPS
        return (group + (1 if up else -1)) % groups if group < groups else None

    return tabulate(step, group(cell), up, in_cgram, width=4)


def group_of_address(address: Value, two_lines: Value) -> Value:
    """Where a DDRAM address lands. One outside the lines is folded back into them."""

    def fold(group: int, two_lines: int) -> int:
        if two_lines and group >= SECOND_LINE_GROUP:
            group += GROUPS_IN_LINE - SECOND_LINE_GROUP
        return group % GROUPS

    return tabulate(fold, group(address), two_lines, width=4)


def address_of_cell(cell: Value, two_lines: Value) -> Value:
    """The address by which a host knows a cell."""

    def unfold(group: int, two_lines: int) -> int | None:
        if two_lines and group >= GROUPS_IN_LINE:
            return group + SECOND_LINE_GROUP - GROUPS_IN_LINE if group < GROUPS else None
        return group if group < GROUPS else None

    return Cat(within_group(cell), tabulate(unfold, group(cell), two_lines, width=4))


def group_on_line(cell: Value, line: Value, two_lines: Value) -> Value:
    """With two lines, the group at the same place on `line`; with one, the same group."""

    def move(group: int, line: int, two_lines: int) -> int | None:
        if group >= GROUPS:
            return None
        return group % GROUPS_IN_LINE + line * GROUPS_IN_LINE if two_lines else group

    return tabulate(move, group(cell), line, two_lines, width=4)


def group_before(cell: Value, two_lines: Value) -> Value:
    """The group to the left, going round the cell's own line."""

    def before(group: int, two_lines: int) -> int | None:
        if group >= GROUPS:
            return None
        line_length = GROUPS_IN_LINE if two_lines else GROUPS
        return group - 1 if group % line_length else group + line_length - 1

    return tabulate(before, group(cell), two_lines, width=4)
