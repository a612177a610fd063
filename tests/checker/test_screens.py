"""Every finished screen is listed, and no half-written one."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hd44780_sim import Display
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.common.units import MS
from hd44780_sim.simulation.bus_host import BusHost
from tests.checker.rig import simulation


def started(module="16x2"):
    lcd = Display(module)
    lcd.init()
    return lcd


def put(lcd, text, address=0, gap=50e-6):
    lcd.command(0x80 | address, then=gap)
    for letter in text:
        lcd.write(letter, then=gap)


def texts(lcd):
    return ["/".join(row.rstrip() for row in screen.rows) for screen in lcd.screens]


def rules(lcd):
    return {finding.rule for finding in lcd.findings}


def test_a_pause_ends_a_screen_and_its_time_is_that_of_the_last_write():
    lcd = started()
    for text in ("One", "Two", "Two", "One"):
        lcd.command(1)
        put(lcd, text)
        put(lcd, "of 2", 0x40)
        lcd.sleep(1)
    assert texts(lcd) == ["One/of 2", "Two/of 2", "One/of 2"]
    assert [round(screen.time, 1) for screen in lcd.screens] == [0.1, 1.1, 3.1]


STYLES = {
    "over the old": lambda lcd, text, gap: put(lcd, text, gap=gap),
    "after Clear": lambda lcd, text, gap: (lcd.command(1), put(lcd, text, gap=gap)),
    "after spaces": lambda lcd, text, gap: (put(lcd, " " * 8, gap=gap), put(lcd, text, gap=gap)),
    "switched off": lambda lcd, text, gap: (
        lcd.command(8, then=gap),
        put(lcd, text, gap=gap),
        lcd.command(12, then=gap),
    ),
    "cell by cell": lambda lcd, text, gap: [put(lcd, c, at, gap) for at, c in enumerate(text)],
    "backwards": lambda lcd, text, gap: [put(lcd, text[at], at, gap) for at in range(7, -1, -1)],
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("gap", [50e-6, 3e-3])
@pytest.mark.parametrize("repeats", [1, 3])
def test_a_host_that_never_pauses(style, gap, repeats):
    lcd = started()
    shown = [f"{value:5d} mV" for value in (7, 98, 103, 99, 10000, 5, 7)]
    for text in shown:
        for _ in range(repeats):
            STYLES[style](lcd, text, gap)
    assert texts(lcd) == [f"{text}/" for text in shown]


@given(st.integers(0, 1 << 32))
def test_text_that_changes_in_the_middle_of_a_pass_is_not_torn(seed):
    chance, lcd, at = random.Random(seed), started(), 0
    shown = ["00:59:59", "01:00:00", "ALARM!!!", "01:00:02"]
    for text in shown:
        for _ in range(chance.randrange(40, 60)):
            put(lcd, text[at], at)
            at = (at + 1) % 8
    assert texts(lcd) == [f"{text}/" for text in shown]


def test_a_form_that_is_filled_in_is_one_screen():
    lcd = started()
    for value in ("21.5", "21.6"):
        put(lcd, "T=--.-C")
        put(lcd, value, 2)
        lcd.sleep(0.5)
    assert texts(lcd) == ["T=21.5C/", "T=21.6C/"]


def test_a_slow_driver_is_not_taken_to_pause_between_letters():
    lcd = Display()
    lcd.command(0x38, then=0.1)
    lcd.command(0x0C, then=0.1)
    put(lcd, "Slow", gap=0.1)
    put(lcd, "going", 0x40, gap=0.1)
    assert texts(lcd) == ["Slow/going"]


def test_shifts_and_the_switch_make_screens():
    lcd = started()
    put(lcd, "  ab")
    for codes, rest in (([0x18], 0.3), ([0x18], 0.3), ([0x1C] * 6, 0.3), ([8], 0.3), ([2, 12], 0)):
        lcd.sleep(0.1)
        lcd.command(*codes)
        lcd.sleep(rest)
    assert texts(lcd) == ["  ab/", " ab/", "ab/", "      ab/", "/", "  ab/"]


def test_both_halves_of_a_40x4_make_one_screen():
    lcd = started("40x4")
    for count in "12345":
        for controller in (1, 2):
            lcd.command(1, controller=controller)
            lcd.write(count, controller=controller)
    assert texts(lcd) == [f"{count}//{count}/" for count in "12345"]


@pytest.mark.parametrize("first", [0x80, 0x01])
@pytest.mark.parametrize("rest", [0, 100 * MS])
@pytest.mark.parametrize("skipped", [1, 3, 6])
def test_an_input_that_starts_in_the_middle_of_a_screen(first, rest, skipped):
    run = simulation()
    run.keep_screens()
    host = BusHost(run.module)
    prelude = host.begin() + host.init() + host.write(0, 0x80 + skipped - 1)
    shown = [f"{count}" * 8 for count in range(7)]
    transfers = [
        (rs, code)
        for text in shown
        for rs, code in [(0, first), *zip([1] * 8, text.encode(), strict=True)]
    ]
    changes = host.end()
    for at, transfer in list(enumerate(transfers, 1))[skipped:]:
        changes += host.write(*transfer) + host.wait(rest * (at % 9 == 0))
    stimulus = Stimulus(changes, source="capture", from_power_on=False)
    stimulus.prelude, stimulus.assumed = prelude, "something"
    run.play(stimulus)
    assert [screen.rows[0].rstrip() for screen in run.finish().screens] == shown[1:]


@pytest.mark.parametrize("first", [0x80, 0x01])
@pytest.mark.parametrize(
    ("earlier", "rest", "is_capture", "is_listed"),
    [(2, 0, True, False), (2, 5 * MS, True, True), (2, 0, False, True), (1, 0, True, True)],
)
def test_an_input_that_ends_in_the_middle_of_a_screen(first, earlier, rest, is_capture, is_listed):
    run = simulation()
    run.keep_screens()
    host = BusHost(run.module)
    changes = host.begin() + host.init()
    shown = ["11111111", "22222222"][:earlier]
    for text in [*shown, "333"]:
        changes += host.wait(100 * MS) + host.write(0, first)
        for code in text.encode():
            changes += host.write(1, code)
    changes += host.wait(rest) + host.end()
    run.play(Stimulus(changes, source="input", knows_driver=not is_capture))
    report = run.finish()
    assert [each.rows[0].rstrip() for each in report.screens[:earlier]] == shown
    assert [each.rows for each in report.screens[earlier:]] == [report.rows] * is_listed


def test_rules_about_text_see_a_screen_that_has_gone():
    lcd = started()
    lcd.write(b"21\xb0C, and more than fits")
    lcd.sleep(1)
    lcd.command(1)
    lcd.write("Bye")
    assert rules(lcd) == {"text-encoding", "off-glass"}


@pytest.mark.parametrize(("rest", "expected"), [(0, {"flicker"}), (0.1, {"flicker"}), (0.5, set())])
def test_clear_in_a_loop_flickers(rest, expected):
    lcd = started()
    for _ in range(10):
        lcd.command(1)
        lcd.write("Code:")
        lcd.sleep(rest)
    assert rules(lcd) == expected


@pytest.mark.parametrize(
    ("after", "expected"),
    [([], False), ([0], True), ([1, 0x80], True), ([4] * 7, False), ([4] * 8, False)],
)
@pytest.mark.parametrize("leaves", [False, True])
def test_a_character_just_after_a_glyph(after, expected, leaves):
    lcd = started()
    lcd.command(0x40)
    lcd.write([4, 14, 14, 14, 31, 0, 4, 0, *after])
    if leaves:
        lcd.command(0x80)
    assert ("cgram-selected" in rules(lcd)) == expected
