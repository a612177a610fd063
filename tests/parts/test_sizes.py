"""Generic modules: which lines and addresses lie behind each character."""

import itertools

import pytest

from hd44780_parts import MODULES, PartError, Place, find_module


@pytest.mark.parametrize(
    ("name", "row_starts", "two_lines", "controllers"),
    [
        ("8x1", [0], False, 1),
        ("16x1", [0], True, 1),
        ("16x1-linear", [0], False, 1),
        ("20x1", [0], False, 1),
        ("20x1-split", [0], True, 1),
        ("40x2", [0, 0x40], True, 1),
        ("16x4", [0, 0x40, 0x10, 0x50], True, 1),
        ("20x4", [0, 0x40, 0x14, 0x54], True, 1),
        ("12x4", [0, 0x40, 0x0C, 0x4C], True, 1),
        ("27x4", [0, 0x40, 0, 0x40], True, 2),
        ("40x4", [0, 0x40, 0, 0x40], True, 2),
    ],
)
def test_wiring(name, row_starts, two_lines, controllers):
    module = find_module(name)
    assert [module.address(row, 0) for row in range(module.rows)] == row_starts
    assert (module.name, module.two_lines, module.controllers) == (name, two_lines, controllers)
    assert (module.chip.name, module.supply, module.font) == ("hd44780u", 5, "japanese")
    assert module.notes == ()


def test_the_two_kinds_of_16x1_differ_in_their_right_half():
    assert [find_module("16x1").address(0, column) for column in (7, 8, 15)] == [7, 0x40, 0x47]
    assert find_module("16x1").place(0, 8) == Place(0, 1, 0)
    assert find_module("16x1-linear").place(0, 8) == Place(0, 0, 8)


def test_lower_rows_are_on_further_segments_or_a_second_controller():
    assert find_module("20x4").place(3, 19) == Place(0, 1, 39)
    assert find_module("40x4").place(2, 39) == Place(1, 0, 39)


@pytest.mark.parametrize(
    ("name", "dot_rows", "bias"), [("8x1", 8, 4), ("8x1-tall", 11, 4), ("16x1", 8, 5)]
)
def test_duty(name, dot_rows, bias):
    module = find_module(name)
    assert (module.dot_rows, module.bias, module.tall) == (dot_rows, bias, dot_rows == 11)


def test_every_size_gives_each_character_a_cell_of_its_own():
    sizes = [*itertools.product(range(1, 41), range(1, 5)), (80, 1)]
    for columns, rows in sizes:
        module = find_module(f"{columns}x{rows}")
        places = {module.place(*at) for at in itertools.product(range(rows), range(columns))}
        assert len(places) == columns * rows
        assert max(place.position for place in places) < (40 if module.two_lines else 80)
        assert max(place.controller for place in places) == module.controllers - 1


@pytest.mark.parametrize("module", MODULES.values(), ids=MODULES)
def test_listed_modules_are_found_by_name_and_fit_their_view(module):
    assert {find_module(module.name)} == {module}
    sizes = module.geometry
    width = 5 * sizes.dot_width + 4 * sizes.dot_gap + sizes.column_gap
    height = module.dot_rows * (sizes.dot_height + sizes.dot_gap) - sizes.dot_gap + sizes.row_gap
    assert 0 < sizes.view_width - (module.columns * width - sizes.column_gap) < 12
    assert 0 < sizes.view_height - (module.rows * height - sizes.row_gap) < 12


@pytest.mark.parametrize("typed", ["16X2", " 16 x 2 ", "16×2", "16*2", "16х2", "016x02"])
def test_sizes_as_people_type_them(typed):
    assert find_module(typed) == MODULES["16x2"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("41x2", "up to 80x1 or 40x4"),
        ("81x1", "up to 80x1 or 40x4"),
        ("0x2", "no 0x2 character module"),
        ("128x64", "no 128x64 character module"),
        ("2x16", "did you mean 16x2"),
        ("16x2-tall", "only one-row modules can be tall"),
        ("9x1-split", "two equal halves"),
    ],
)
def test_impossible_sizes(name, message):
    with pytest.raises(PartError, match=message):
        find_module(name)


@pytest.mark.parametrize("at", [(2, 0), (0, 16), (-1, 0), (0, -1)])
def test_a_place_off_the_glass(at):
    with pytest.raises(PartError, match="16x2 has no row"):
        find_module("16x2").place(*at)
