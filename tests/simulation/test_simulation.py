"""The simulation's clock, events and report, and the checker against any traffic at all."""

import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hd44780_sim.checker import RULES
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Clocked
from hd44780_sim.common.pins import DARK, DB, E2, RS, RST, RW, UNKNOWN_SHIFT, E
from hd44780_sim.common.units import MS, NS, SECOND, US
from hd44780_sim.outputs.log import log_to
from hd44780_sim.simulation.bus_host import BusHost
from tests.checker.rig import DRIVEN, START, play, script, simulation


@pytest.mark.parametrize(
    ("module", "steps", "cursor"),
    [
        ("16x2", "cmd C3", None),
        ("16x2", "cmd 0E C3", (1, 3)),
        ("16x2", "cmd 0D C3", (1, 3)),
        ("16x2", "cmd 0B C3", None),
        ("16x2", "cmd 0E 90", None),
        ("16x2", "cmd 0E 90 18", (0, 15)),
        ("16x2", "cmd 0E 42", (0, 2)),
        ("16x1", "cmd 0E C1", (0, 9)),
        ("20x4", "cmd 0E D5", (3, 1)),
        ("40x4", "enable 2; cmd 0E A7", (2, 39)),
    ],
)
def test_the_cursor_is_where_the_glass_shows_it(module, steps, cursor):
    report = script(f"init; {steps}", module).finish()
    assert report.cursor == cursor
    if "0E" in steps:
        lit = [(y // 8, row.index("#") // 5) for y, row in enumerate(report.dots) if "#" in row]
        assert lit == ([cursor] if cursor else [])


def test_rows_are_blank_while_the_display_is_off_but_codes_are_not():
    report = script('init; text "Hi"; cmd 08', "8x2").finish()
    assert (report.rows, report.display_on) == ([" " * 8] * 2, False)
    assert report.codes[0][:3] == [72, 105, 32]


def test_places_that_are_not_scanned_have_no_code():
    assert script("cmd 30 0C", "8x2").finish().codes == [[32] * 8, [None] * 8]
    assert script("cmd 30 0C", "16x1").finish().codes == [[32] * 8 + [None] * 8]


def test_finish_waits_for_the_last_write_and_the_run_goes_on():
    run = script("init; cmd 01 then 3ms; data 41 then 0us")
    assert run.finish().dots[0].startswith(".###.")
    host = BusHost(run.module, start=run.time)
    report = play(run, host.write(1, 0x42, 0)).finish()
    assert (report.rows[0].rstrip(), report.findings) == ("AB", [])


def test_finish_lets_go_of_rst():
    run = script('init; text "Hi"')
    play(run, [(START, RST | DARK), (START + MS, RST | DARK)])
    report = run.finish()
    assert (report.codes[0][0], report.backlight) == (0x20, False)


def test_the_bus_is_driven_only_during_a_read():
    run = script("init; enable 2; cmd C5", "40x4")
    answers = []
    for step, pins in enumerate([RW, RW | E, RW, RW | E2, RW]):
        run.apply(START + step * US, pins)
        answers.append(run.read_bus())
    assert answers == [None, 0x00, None, 0x45, None]


def test_subscribers_hear_every_clock_of_every_controller():
    run = simulation("40x4")
    heard = [0, 0]

    def count(clocked):
        for controller, samples in enumerate(clocked.controllers):
            heard[controller] += len(samples.scan)

    run.events.subscribe(Clocked, count)
    run.apply(0, 0)
    run.advance(SECOND // 4)
    assert heard == [135_000] * 2
    run.finish()
    assert heard == [run.clocks] * 2


def test_mistakes_in_the_call_are_refused():
    with pytest.raises(InputError, match="no engine 'fast'"):
        simulation(engine="fast")
    with pytest.raises(InputError, match="not 270 Hz"):
        simulation(osc_hz=270)
    with pytest.raises(ValueError, match="cannot go back"):
        script("init").apply(0, 0)


def test_memory_does_not_grow_with_the_breaches():
    run = script("init")

    def misbehave(first, count):
        for number in range(first, first + count):
            rise = START + number * 45 * US + number * 7 % 9000 * NS
            run.apply(rise, RS | E | 0x41)
            run.apply(rise + 1 + number * 31 % 220_000, 0x42)

    tracemalloc.start()
    misbehave(0, 2000)
    settled = tracemalloc.get_traced_memory()[0]
    misbehave(2000, 4000)
    grown = tracemalloc.get_traced_memory()[0] - settled
    tracemalloc.stop()
    assert grown < 20_000
    assert {each.rule: each.count for each in run.findings()}["enable-width"] == 6000


GAPS = st.sampled_from([0, 1, 300 * NS, 20 * US, 45 * US, 2 * MS, 20 * MS])
LEVELS = st.builds(
    lambda levels, extra: levels | extra,
    st.integers(0, DB | RS | RW | E | E2),
    st.sampled_from([0] * 8 + [DRIVEN, RST, (E | RS | 0x11) << UNKNOWN_SHIFT]),
)


@settings(max_examples=60)
@given(st.lists(st.tuples(GAPS, LEVELS), min_size=20, max_size=120), st.sampled_from([0, US]))
def test_any_traffic_gives_sound_findings_and_the_same_ones_with_a_log(steps, resolution):
    time, changes = 0, [(0, steps[0][1]), (20 * MS, steps[0][1])]
    for gap, pins in steps:
        time += gap
        changes.append((20 * MS + time, pins))
    quiet, logged, lines = simulation("40x4"), simulation("40x4"), []
    log_to(logged, lines.append)
    findings = play(quiet, changes, resolution=resolution).findings()
    assert play(logged, changes, resolution=resolution).findings() == findings
    assert len({finding.rule for finding in findings}) == len(findings)
    for finding in findings:
        assert finding.level == RULES[finding.rule]
        assert finding.count >= 1
        assert 0 <= finding.time <= changes[-1][0] / SECOND
        assert finding.message.endswith(".")


@settings(max_examples=40)
@given(
    st.sampled_from([4, 8]),
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 0xFF)), max_size=60),
)
def test_a_careful_host_never_gets_an_error(width, transfers):
    run = simulation()
    host = BusHost(run.module, width)
    changes = host.begin() + host.init()
    for kind, byte in transfers:
        if kind == 0 and byte & 0xE0 == 0x20:
            byte = byte & ~0x10 | (width == 8) << 4
        changes += host.write(kind, byte) if kind < 2 else host.read(kind - 2)
    findings = play(run, changes).findings()
    assert [each for each in findings if each.level == "error" or "osc" in each.rule] == []


@settings(max_examples=60)
@given(st.lists(st.tuples(GAPS, LEVELS), min_size=20, max_size=120), st.booleans())
def test_playing_an_input_is_the_same_as_applying_each_change(steps, has_resets):
    time, changes = 20 * MS, [(0, 0)]
    for gap, pins in steps:
        time += gap
        pins &= ~0 if has_resets else ~RST
        if pins & 3:  # a plain write, which has a quicker path
            pins &= ~(E | RW)
            changes += [(time, pins), (time + gap, pins | E)]
            time += 2 * gap
        changes.append((time, pins))
    played, applied = play(simulation(), changes), simulation()
    for change in changes:
        applied.apply(*change)
    assert (played.time, played.pins, played.clocks) == (applied.time, applied.pins, applied.clocks)
    assert played.read_bus() == applied.read_bus()
    assert played.engines[0].state() == applied.engines[0].state()
    assert played.finish().to_json() == applied.finish().to_json()
