import random

import pytest

from hd44780_sim.wiring.inference import infer_wiring
from tests.wiring import traffic
from tests.wiring.traffic import E2, MS, US, E, Host, Style, on_lines, random_host, shuffled

START_UPS = [(width, name) for width, names in traffic.START_UPS.items() for name in names]
BACKPACK = {"rs": 0, "rw": 1, "e": 2, "bl": 3, "d4": 4, "d5": 5, "d6": 6, "d7": 7}


def in_order(host):
    return {pin: line for line, pin in enumerate(host.used)}


@pytest.mark.parametrize("polls", [False, True])
@pytest.mark.parametrize(("width", "start_up"), START_UPS)
def test_every_start_up_with_little_text(width, start_up, polls):
    host = Host(Style(width, start_up, polls=polls)).start().print(b"Hot tea", 1)
    activity, wiring = shuffled(random.Random(1), host, 0)
    found = infer_wiring(activity, range(len(wiring)))
    # `38 0F 01 06` has DB2 and DB1 alike throughout, which leaves only the text to part them.
    assert wiring in [found.best, *(found.rivals if start_up in ("38", "38 0E") else [])]


@pytest.mark.parametrize("seed", range(30))
def test_any_style_among_unrelated_lines(seed):
    rng = random.Random(seed)
    activity, wiring = shuffled(rng, random_host(rng), 4)
    found = infer_wiring(activity, range(len(wiring) + 4))
    assert wiring in [found.best, *found.rivals]


@pytest.mark.parametrize("skipped", range(4))
def test_a_start_in_mid_run_and_mid_byte(skipped):
    rng = random.Random(skipped)
    activity, wiring = shuffled(rng, random_host(rng, Style(), mid_run=True), 0)
    assert infer_wiring(activity[3 * skipped :], range(6)).best == wiring


@pytest.mark.parametrize("width", [4, 8])
def test_a_running_host_is_never_sure_of_a_wrong_wiring(width):
    host = Host(Style(width, writing="pins", polls=True)).start().print(b"Hello, world!", 1)
    activity, wiring = shuffled(random.Random(2), host, 0)
    found = [infer_wiring(activity[:end], range(len(wiring))) for end in range(1, 400, 39)]
    assert {each.is_sure for each in found} == {False, True}
    assert all(each.best == wiring for each in found if each.is_sure)


@pytest.mark.parametrize(("width", "start_up"), START_UPS)
def test_the_pins_for_a_poll_are_found_before_any_text(width, start_up):
    host = Host(Style(width, start_up, polls=True)).start()
    wiring = in_order(host)
    activity = on_lines(host.changes, wiring)
    data = sum(1 << line for pin, line in wiring.items() if pin[0] == "d")
    driven = [~data if mask != -1 else -1 for mask in host.driven]
    found = infer_wiring(activity, range(len(wiring)), driven=driven)
    assert (found.best, found.is_sure) == (wiring, False)


def test_long_polls_do_not_hide_the_bus():
    host = Host(Style(polls=True)).start()
    for _ in range(300):
        host.poll(0x80)
    activity, wiring = shuffled(random.Random(3), host.print(b"Hello, world!"), 0)
    for end in range(len(activity) - 100, len(activity), 9):
        assert infer_wiring(activity[:end], range(7)).best == wiring


def test_lines_let_go_show_rw_from_the_first_read():
    host = Host(Style(polls=True))
    for nibble in (0x30, 0x30, 0x30, 0x20):
        host.strobe(0, nibble)
        host.time += 5 * MS
    host.poll(0x80)
    driven = [-1 if mask == -1 else ~0b1111000 for mask in host.driven]
    found = infer_wiring(on_lines(host.changes, in_order(host)), range(7), driven=driven)
    assert found.best == in_order(host)


@pytest.mark.parametrize("text", [b"#" * 16, b"abcdefghijklmnop", b"\xff" * 9, b"0123456789"])
def test_dull_text_does_not_outweigh_a_start_up(text):
    host = Host(Style()).start()
    for _ in range(30):
        host.write(0, 0x01)
        host.print(text)
    wiring = in_order(host)
    activity = on_lines(host.changes, wiring)
    for driven in (None, [-1] * len(activity)):
        assert infer_wiring(activity, range(7), driven=driven).best == wiring


def test_a_backlight_is_not_taken_for_rw():
    host = Host(Style()).start().print(b"Hello")
    lit = host.time + 20 * US
    host.print(traffic.KANA, 1)
    wiring = in_order(host)
    activity = on_lines(host.changes, wiring, {6: [lit], 7: [0, lit]})
    assert infer_wiring(activity, range(8)).best == wiring


def test_a_line_that_stays_low_may_yet_be_rw():
    host = Host(Style()).start().print(b"Hello, world!")
    activity = on_lines(host.changes, in_order(host))
    assert infer_wiring(activity, range(6)).is_sure
    assert not infer_wiring(activity, range(7)).is_sure


def test_a_likely_wiring_is_given_whole_but_loses_to_sense():
    host = Host(Style()).start().print(b"Hello")
    usual = {pin: BACKPACK[pin] for pin in host.used}
    for wiring, expected in [(usual, BACKPACK), (usual | {"d6": 7, "d7": 6},) * 2]:
        activity = on_lines(host.changes, wiring, {3: [0]})
        assert infer_wiring(activity, range(8), likely=[BACKPACK]).best == expected


def test_known_pins_are_kept():
    host = Host(Style()).start().print(b"Hello")
    wiring = in_order(host)
    known = {"rw": 6, "e": wiring["e"], "d5": wiring["d5"]}
    assert (
        infer_wiring(on_lines(host.changes, wiring), range(7), known=known).best == wiring | known
    )


def test_two_that_fit_are_both_given_unless_the_host_breaks_the_tie():
    host = Host(Style(8, "38")).start().print(b"2345", 1).print(b"Lot 17", 0)
    activity, wiring = shuffled(random.Random(1), host, 0)
    found = infer_wiring(activity, range(10))
    assert found.rivals and wiring in (found.best, *found.rivals) and not found.is_clear
    data = {pin: line for pin, line in wiring.items() if pin[0] == "d"}
    for evidence in ({"program": b"\x95\x08Lot 17\0002345"}, {"likely": [data]}):
        found = infer_wiring(activity, range(10), **evidence)
        assert (found.best, found.is_clear) == (wiring, True)


def test_the_order_in_which_a_host_writes_its_pins_breaks_a_tie():
    host = Host(Style(8, "38", writing="pins")).start().print(b"2345", 1).print(b"17", 0)
    activity, wiring = shuffled(random.Random(1), host, 0)
    found = infer_wiring(activity, range(10))
    assert (found.best, found.is_clear) == (wiring, True)


def test_both_enables_of_a_40x4():
    host = Host(Style())
    for step in (Host.start, lambda host: host.print(b"Forty by four", 0)):
        for host.enable in (E, E2):
            step(host)
    wiring = in_order(host) | {"e": 6, "e2": 1}
    found = infer_wiring(on_lines(host.changes, wiring), range(7), enables=2)
    assert (found.best, found.is_sure) == (wiring, True)


@pytest.mark.parametrize("seed", range(6))
def test_other_buses_are_no_lcd(seed):
    rng = random.Random(seed)
    noise = [(0, 0)]
    for time in range(0, 10 * MS, 100 * US):
        levels = rng.getrandbits(12) & ~1
        noise += [(time + step * US, levels | (step == 2)) for step in (1, 2, 3)]
    counter = [(count * US, count) for count in range(100 << seed)]
    odds_and_ends = on_lines([], {}, {line: traffic.unrelated(rng, 90 * MS) for line in range(12)})
    for activity in (noise, counter, odds_and_ends, [], [(0, 5)]):
        assert infer_wiring(activity, range(12)).best is None


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("polls", [False, True])
def test_glyphs_of_any_shape_before_the_text(seed, polls):
    rng = random.Random(seed)
    host = Host(Style(8, "38", polls=polls)).start().define([rng.choices(range(32), k=64)])
    host.define([rng.choices(range(32), k=32)])
    host.print(b"Select a station", 0).print(b"and press enter", 1)
    activity, wiring = shuffled(rng, host, 0)
    found = infer_wiring(activity, range(len(wiring)))
    assert len(found.rivals) <= 1 and wiring in (found.best, *found.rivals)  # DB1 and DB2


@pytest.mark.parametrize("seed", [1, 2])
def test_a_host_that_goes_through_the_font_on_eight_lines(seed):
    host = Host(Style(8, "38 38")).start().print(range(0x41, 0x51), 0)
    activity, wiring = shuffled(random.Random(seed), host, 0)
    assert infer_wiring(activity, range(len(wiring))).best == wiring


def test_latin_and_cyrillic_letters_in_one_word():
    host = Host(Style()).start().print(b"\xa8p\xb8\xb3e\xbf \xbc\xb8p")
    activity, wiring = shuffled(random.Random(0), host.print(b"\xe0a\xb3\xbbe\xbd\xb8e", 1), 0)
    assert infer_wiring(activity, range(6)).best == wiring


def test_the_idle_port_of_a_wide_expander():
    host = Host(Style(start_up="2 28")).start().print(b"Loading...")
    wiring = {"rs": 6, "e": 2, "d4": 7, "d5": 3, "d6": 4, "d7": 0}
    assert infer_wiring(on_lines(host.changes, wiring), range(16)).best == wiring


def test_noise_is_refused():
    rng = random.Random(0)
    activity = [(at * US, rng.getrandbits(24)) for at in range(3000)]
    assert infer_wiring(activity, range(24)).best is None


def test_a_slow_signal_is_not_a_second_enable():
    host = Host(Style(8)).start()
    for code in b"".join(traffic.PHRASES[:6]):
        host.print([code]).time += MS
    activity = on_lines(host.changes, in_order(host), {10: range(60 * MS, host.time, 540 * US)})
    assert infer_wiring(activity, range(11), enables=2).best == in_order(host)
