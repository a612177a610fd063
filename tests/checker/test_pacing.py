"""Busy, slow parts, lost nibbles and reads."""

import pytest

from hd44780_sim.common.pins import E2, RS, RST, RW, E
from hd44780_sim.common.units import MS, NS, US
from hd44780_sim.simulation.bus_host import BusHost
from tests.checker.rig import START, found, initialised, play, rules, script, simulation

TICK = 10**12 / 540_000


def apart(first, second, gap, **options):
    """Two strobes on eight lines, whose falls are `gap` apart."""
    run = script("init", **options)
    for fall, pins in ((START, first), (START + round(gap), second)):
        for time, enable in ((fall - 2 * US, 0), (fall - US, E), (fall, 0)):
            run.apply(time, pins | enable)
    return run


WORK = [
    ("hd44780u", 0x01, 820),
    ("hd44780u", 0x03, 820),
    ("hd44780u", 0x06, 20),
    ("hd44780u", RS | 0x01 | 0x40, 20),
    ("ks0066u", 0x02, 826),
    ("ks0066u", 0x80, 21),
    ("ks0066u", RS | 0x41, 23),
    ("ks0066u", RS | RW, 23),
]


@pytest.mark.parametrize(("chip", "first", "ticks"), WORK)
@pytest.mark.parametrize(("second", "rule"), [(0x06, "busy-write"), (RS | RW, "busy-read")])
def test_busy_ends_within_the_last_three_ticks(chip, first, ticks, second, rule):
    assert rule not in found(apart(first, second, ticks * TICK + 1, chip=chip))
    assert set(found(apart(first, second, (ticks - 3) * TICK, chip=chip))) == {rule}


@pytest.mark.parametrize(("chip", "first", "ticks"), WORK)
def test_a_slow_part_needs_the_same_ticks_at_190_khz(chip, first, ticks):
    needed = ticks * 10**12 / 380_000
    assert found(apart(first, 0x06, needed + 1, chip=chip)) == {}
    assert set(found(apart(first, 0x06, needed - 1, chip=chip))) == {"slow-oscillator"}


def test_a_write_is_reported_lost_exactly_when_the_chip_lost_it():
    outcomes = set()
    for gap in range(31 * US, 38 * US, 500 * NS):
        run = apart(0x80, RS | 0x41, gap)
        run.advance(START + MS)
        outcomes.add(("busy-write" in found(run), run.rows()[0][0]))
    assert outcomes == {(True, " "), (False, "A")}


@pytest.mark.parametrize("width", [4, 8])
def test_a_lost_letter_is_one_finding_with_its_name_and_the_cure(width):
    run = script(f'bus {width}; init; cmd 01 then 1358us; text "A" then 2ms; text "B"')
    (finding,) = run.findings()
    assert (finding.rule, finding.level, finding.count) == ("busy-write", "error", 1)
    assert finding.message == (
        f"The write of 'A' at {finding.time * 1000:.2f} ms came 160 µs before Clear finished and "
        "was lost; wait 2.16 ms after Clear, or poll the busy flag."
    )


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ("cmd 80 then 5us; cmd 0E", "Display control (0E) at"),
        ("cmd 80 then 5us; cmd 0E", "wait 53 µs after each instruction"),
        ("data 41 then 5us; data 42", "the last data write finished"),
        ("cmd 40 then 5us; data 1F", "The write of glyph row 1F"),
        ("cmd 80 then 5us; data 03", "The write of custom character 03"),
        ("cmd 02 then 5us; read data", "before Home finished and gave stale data"),
    ],
)
def test_what_was_lost_is_named(steps, words):
    assert words in script(f"init; {steps}").findings()[0].message


def test_the_advice_covers_an_oscillator_slower_than_the_datasheets():
    run = script("init; wait 5ms; cmd 01 then 2ms; data 41", osc_hz=150_000)
    assert set(found(run)) == {"busy-write"}
    assert "wait 2.74 ms after Clear" in run.findings()[0].message


def test_a_status_read_is_never_too_early():
    assert rules("init; cmd 01 then 0us; read status") == set()


@pytest.mark.parametrize("width", [4, 8])
def test_a_host_that_polls_until_ready_is_blameless(width):
    run = simulation()
    host = BusHost(run.module, width)
    play(run, host.begin() + host.init())
    for rs, byte in [(0, 0x01), (1, 0x41), (1, 0x42)]:
        play(run, host.write(rs, byte, 0))
        while True:
            was_ready = not run.engines[0].busy()
            play(run, host.read(0, 0))
            if was_ready:
                break
    assert found(run) == {}
    assert run.finish().rows[0].rstrip() == "AB"


def test_a_poll_that_said_busy_excuses_nothing():
    assert rules("init; cmd 01 then 1ms; read status then 700us; data 41") == {"slow-oscillator"}
    assert rules("init; cmd 01 then 1600us; read status then 100us; data 41") == set()


def test_polling_with_e_held_high_counts():
    run = script("init; cmd 01 then 1us")
    start = run.time
    for time, pins in [(1, RW), (2, RW | E), (1600, RW), (1601, 0x06), (1602, 0x06 | E), (1603, 6)]:
        run.apply(start + time * US, pins)
    assert found(run) == {}


@pytest.mark.parametrize(("ready_after", "is_believed"), [(1200 * US, True), (1100 * US, False)])
def test_a_recorded_chip_may_be_as_fast_as_350_khz(ready_after, is_believed):
    run = simulation()
    changes = initialised(run.module)
    for fall, pins in [(0, 0x01), (ready_after, RW | 0x00), (ready_after + 9 * US, RS | 0x41)]:
        fall += START + MS
        changes += [(fall - 2 * US, pins), (fall - US, pins | E), (fall, pins)]
    report = play(run, changes, knows_driver=False).finish()
    assert [finding.rule for finding in report.findings] == ([] if is_believed else ["busy-write"])
    assert report.rows[0].strip() == ("A" if is_believed else "")
    assert any("hurried" in note for note in report.notes) == is_believed


def test_a_recorded_chip_that_is_slower_than_ours_gives_its_own_answer():
    run = simulation()
    changes = initialised(run.module)
    for fall, pins in [(0, 0x01), (1900 * US, RW | 0x80), (2100 * US, RW)]:
        fall += START + MS
        changes += [(fall - 2 * US, pins), (fall - US, pins | E), (fall, pins)]
    assert play(run, changes, knows_driver=False).finish().reads == [0x80, 0x00]


def test_half_a_byte_lost_explains_the_slip_that_follows():
    findings = found(script('bus 4; init; cmd 01 then 1ms; nibble 8; nibble 0; text "A" then 1ms'))
    assert "Half of an instruction (nibble 8)" in findings["busy-write"].message
    lost_at = f"{findings['busy-write'].time * 1000:.2f} ms"
    assert f"since the half lost at {lost_at}" in findings["nibble-slip"].message
    assert "began as an instruction and ended as a data write" in findings["nibble-slip"].message


def test_a_half_lost_before_a_full_start_up_is_not_blamed_after_it():
    run = script("bus 4; init; cmd 01 then 1ms; nibble 8; init; nibble 8; data 41")
    assert "the host restarted and the chip did not" in found(run)["nibble-slip"].message


def test_a_half_lost_at_the_very_end_is_counted_once():
    run = script("bus 4; init; cmd 01 then 1ms; nibble 8")
    assert [(each.rule, each.count) for each in run.findings()] == [("busy-write", 1)]
    assert run.finish().findings == run.findings()
    assert run.findings()[0].count == 1


def test_halves_that_agree_do_not_slip_however_far_apart():
    assert rules("bus 4; init; nibble 8; wait 1s; nibble 0") == set()


def test_polling_with_one_strobe_on_four_lines_slips():
    findings = found(script("bus 4; init; bus 8; read status; bus 4; nibble 8"))
    assert set(findings) == {"nibble-slip"}
    assert "a status read takes two strobes" in findings["nibble-slip"].message


@pytest.mark.parametrize(
    ("between", "is_stale"),
    [
        ("wait 1ms", True),
        ("read status", True),
        ("cmd 0C", True),
        ("cmd 18", True),
        ("cmd 10", False),
        ("cmd 80", False),
        ("cmd 40", False),
        ("cmd 02", False),
        ("cmd 01", False),
    ],
)
def test_a_read_is_stale_until_the_register_is_reloaded(between, is_stale):
    run = script(f"init; cmd 85; data 58; {between}; read data; read data")
    assert [(each.rule, each.count) for each in run.findings()] == [("stale-read", 1)] * is_stale
    # After a step to the left the X is read back from the RAM, and rightly.
    assert (run.finish().reads[-2] == 0x58) == (is_stale or between == "cmd 10")


@pytest.mark.parametrize("width", [4, 8])
def test_reads_has_what_the_host_saw_even_if_the_chip_refused(width):
    run = script(f"bus {width}; init; data 57; cmd 80; read status; read data; cmd 80")
    host = BusHost(run.module, width, start=run.time)
    play(run, host.write(0, 0x0C, US) + host.read(1))
    report = run.finish()
    assert report.reads == [0x00, 0x57, 0x57 if width == 8 else 0x55]
    assert [(each.rule, each.count) for each in report.findings] == [("busy-read", 1)]


def test_the_controllers_of_a_40x4_are_busy_apart():
    assert rules("init; cmd 01 then 1us; enable 2; data 41", "40x4") == set()
    run = script("init; enable both; cmd 01 then 1us; data 41", "40x4")
    assert [(each.rule, each.count) for each in run.findings()] == [("busy-write", 1)]


@pytest.mark.parametrize(("address", "expected"), [("80", set()), ("85", {"contention"})])
def test_reading_both_controllers_at_once_is_contention_if_they_differ(address, expected):
    run = script(f"init; cmd {address}", "40x4")
    play(run, [(START, RW), (START + US, RW | E | E2), (START + 2 * US, RW)])
    assert set(found(run)) == expected
    assert run.finish().reads == [0x00]


def test_rst_starts_everything_afresh():
    def after_reset(wait):
        run = script("bus 4; init; nibble 8")
        host = BusHost(run.module, 4, start=START + 10 * US + wait)
        play(run, [(START, RST), (START + 10 * US, 0), *host.init(), *host.write(1, 0x41)])
        return set(found(run)), run.finish().rows[0].rstrip()

    assert after_reset(15 * MS) == (set(), "A")
    assert after_reset(14 * MS) == ({"power-on"}, "A")


def halves(*gaps):
    """Data strobes on four lines, each that long after the one before."""
    run, fall = script("bus 4; init"), START
    for gap in gaps:
        fall += gap
        for time, enable in ((fall - 2 * US, 0), (fall - US, E), (fall, 0)):
            run.apply(time, RS | 0x40 | enable)
    return set(found(run))


@pytest.mark.parametrize("wait", [60 * US, 2 * MS])
def test_a_missing_pulse_is_not_taken_for_a_hasty_host(wait):
    byte = (wait, 10 * US)
    assert halves(*byte * 3, wait, *byte * 3) == {"nibble-slip"}
    assert halves(*byte * 3, 10 * US, wait, *byte * 3) >= {"busy-write"}
