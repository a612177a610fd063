"""Addresses, glyphs, and the hints about what never reached the glass."""

import pytest

from tests.checker.rig import found, rules, script


@pytest.mark.parametrize(
    ("module", "good", "bad", "folded"),
    [
        ("16x2", 0x27, 0x28, 0x40),
        ("16x2", 0x40, 0x3F, 0x57),
        ("16x2", 0x67, 0x68, 0x00),
        ("16x2", 0x00, 0x7F, 0x17),
        ("8x1", 0x4F, 0x50, 0x00),
        ("8x1", 0x28, 0x67, 0x17),
    ],
)
def test_addresses_at_the_ends_of_ddram(module, good, bad, folded):
    assert rules(f"init; cmd {0x80 | good:X}", module) == set()
    report = script(f"init; cmd {0x80 | bad:X}; read status", module).finish()
    assert [finding.rule for finding in report.findings] == ["bad-address"]
    assert f"taken as {folded:02X}" in report.findings[0].message
    assert report.reads == [folded]


@pytest.mark.parametrize(
    ("steps", "is_undefined"),
    [
        ("data 0F", True),
        ("data 10", False),
        ("cmd 48; data 00*8; cmd 80; data 01 09", False),
        ("cmd 48; data 00*8; cmd 80; data 02", True),
        ("cmd 48; data 1F*7; cmd 80; data 01", False),  # many leave out the cursor's row
        ("data 01; cmd 48; data 1F*8", False),  # defined afterwards
        ("data 01; cmd 80; data 41", True),  # overwritten afterwards
        ("data 01; cmd 01", True),
        ("cmd 08; data 01", False),
        ("cmd 08; data 01; cmd 0C", True),
        ("cmd 08; data 01; cmd 01 0C", False),
        ("cmd 90; data 01", False),
        ("cmd 90; data 01; cmd 18 02", True),
    ],
)
def test_a_glyph_is_undefined_if_shown_and_never_written(steps, is_undefined):
    assert ("undefined-glyph" in rules(f"init; {steps}")) == is_undefined


def test_tall_glyphs_take_two_codes():
    assert rules("init; cmd 50; data 1F*11; cmd 80; data 02 03", "8x1-tall") == set()
    assert rules("init; cmd 50; data 1F*11; cmd 80; data 04", "8x1-tall") == {"undefined-glyph"}


def test_a_printed_line_end_is_recognised():
    finding = found(script('init; text "Hi"; data 0D 0A'))["undefined-glyph"]
    assert finding.count == 2
    assert "Code 0D" in finding.message
    assert "meant as a carriage return" in finding.message


@pytest.mark.parametrize(
    ("module", "steps", "looks_like_text"),
    [
        ("16x2", "cmd 40; data 1F*8 1F", False),
        ("16x2", "cmd 40; data 1F*8 20", True),
        ("16x2", "cmd 40; data 1F*7 20", False),
        ("16x2", "cmd 7F; data 1F 41", True),
        ("16x2", "cmd 40; data 1F*64", False),
        ("16x2", "cmd 40; data 1F*64 41", True),
        ("16x2", "cmd 40; data FF*16", False),
        ("16x2", "cmd 40; data FF*8 41", True),
        ("16x2", "cmd 40; data 1F*8; cmd 48; data 41", False),
        ("16x2", "cmd 40; data 1F*8; cmd 80; data 41", False),
        ("8x1-tall", "cmd 40; data 1F*10 41", False),
        ("8x1-tall", "cmd 40; data 1F*11 41", True),
    ],
)
def test_text_that_runs_on_in_cgram(module, steps, looks_like_text):
    assert rules(f"init; {steps}", module) == ({"cgram-selected"} if looks_like_text else set())


def test_one_line_mode_is_judged_at_the_end_and_by_the_glass():
    assert rules("init; cmd 30 38") == set()
    assert rules("init", "8x1") == set()
    assert "Function set, 30 at" in found(script("init; cmd 30", "16x1"))["one-line-mode"].message
    assert "which is 28" in found(script("bus 4; init; cmd 20"))["one-line-mode"].message
    assert "No Function set reached the chip" in found(script("wait 1ms"))["one-line-mode"].message


def test_a_forgotten_half_of_a_40x4_is_named():
    finding = found(script("cmd 38 0C", "40x4"))["one-line-mode"]
    assert (finding.count, "the controller on E2" in finding.message) == (1, True)


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ("data 41", {"display-off"}),
        ("data 41; cmd 0B", {"display-off"}),
        ("data 41; cmd 0C", set()),
        ("cmd 0C 08; data 41", set()),
        ("data 20", set()),
        ("data 41; cmd 01", set()),
        ("data 41; cmd 80; data 20", set()),
        ("cmd 40; data 1F", set()),
    ],
)
def test_display_off_needs_text_and_a_display_never_on(steps, expected):
    assert rules(f"cmd 38; {steps}") == expected


@pytest.mark.parametrize(
    ("module", "steps", "is_off_glass"),
    [
        ("16x2", "data 41*16", False),
        ("16x2", "data 41*17", True),
        ("16x2", "data 41*16 20*24", False),
        ("16x2", "data 41*17; cmd 18", False),
        ("16x2", "data 41*17; cmd 18 02", False),
        ("16x2", "data 41*18; cmd 18 1C", True),
        ("16x2", "data 41*16; cmd 18*20", False),  # scrolled away, but it was seen
        ("16x2", "data 41*17; cmd 18 02 90; data 42", True),
        ("16x2", "data 41*17; cmd 18 01; data 41*17", True),
        ("16x2", "data 41*17; cmd 01", True),
        ("16x2", "cmd 07 90; data 41*24", False),
        ("16x2", "cmd 07; data 41", True),  # pushed off the left as it is written
        ("16x1", "data 41*8; cmd C0; data 42*8", False),
        ("16x1-linear", "data 41*16", False),
        ("20x4", "data 41*80", False),
        ("16x4", "data 41*33", True),
        ("40x4", "enable both; data 41*80", False),
    ],
)
def test_text_that_was_never_in_view(module, steps, is_off_glass):
    assert rules(f"init; {steps}", module) == ({"off-glass"} if is_off_glass else set())


def test_off_glass_quotes_the_text_and_says_where_the_rows_are():
    message = found(script('init; cmd C0; text "Temperature is 21 C"'))["off-glass"].message
    assert "'1 C' at address 50." in message
    assert "16 characters long and start at 00 and 40" in message


@pytest.mark.parametrize(
    ("module", "addresses", "is_offset"),
    [
        ("16x4", "94", True),
        ("16x4", "D4", True),
        ("16x4", "93 95 D3 D5", False),
        ("16x4", "94 D0", False),
        ("16x4", "90 D4", False),
        ("20x4", "94 D4", False),
        ("16x2", "94 D4", False),
    ],
)
def test_the_rows_of_a_20x4_on_a_16x4(module, addresses, is_offset):
    assert rules(f"init; cmd {addresses}", module) == ({"row-offset"} if is_offset else set())


def test_asking_in_mid_transfer_changes_nothing():
    run = script("init; data 01 then 0us")
    assert found(run) == {}
    assert [finding.rule for finding in run.finish().findings] == ["undefined-glyph"]


@pytest.mark.parametrize(
    ("steps", "is_astray"),
    [
        ('text "Row 1"; cmd 40; text "Row 2"', True),
        ("cmd 40; data 48; cmd 42; data 69; cmd 44; data 73", True),
        ("cmd 40; data 4E 51 51 4E 40 40 40 40; cmd 80; data 00", False),  # a glyph with spare bits
        ("cmd 40; data 0E 11 11 0E 00 00 00 00; cmd 80", False),
    ],
)
def test_text_sent_to_an_address_that_lacks_its_top_bit(steps, is_astray):
    assert ("cgram-selected" in found(script(f"init; {steps}"))) == is_astray
