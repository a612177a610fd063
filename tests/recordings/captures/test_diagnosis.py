"""Miswiring, glitches, slow sampling, and traffic that a start-up repairs."""

from itertools import combinations

import pytest

from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.common.units import MS, NS, SECOND, US
from tests.recordings.captures.cases import ODD_TEXTS, crossed, flipped, sampled, save
from tests.recordings.files import rig
from tests.wiring.traffic import Host, Style

LINES = {"RS": 8, "R/W": 9, "E": 10, "DB4": 4, "DB5": 5, "DB6": 6, "DB7": 7}
WITHOUT_RW = {name: pin for name, pin in rig.FOUR.items() if pin != RW}


def host(text=b"Hello", **style):
    return Host(Style(**{"step": 2001 * NS} | style)).start().print(text)


@pytest.fixture
def play(tmp_path):
    def play(changes, names=rig.FOUR, **options):
        return rig.replay(rig.write(tmp_path / "a.csv", rig.csv_text(changes, names)), **options)

    return play


def only(report):
    (finding,) = report.findings
    return f"{finding.level} {finding.rule}: {finding.message}"


@pytest.mark.parametrize(("a", "b"), list(combinations(LINES, 2)))
def test_any_two_lines_crossed(play, a, b):
    report = play(crossed(host().end(), [(LINES[a], LINES[b])]))
    assert only(report).startswith(f"error crossed-lines: {a} and {b} are crossed.")
    assert "would read 'Hello'" in only(report) and rig.rows(report)[0] != "Hello"


@pytest.mark.parametrize(
    ("width", "pairs", "claim"),
    [
        (4, [(4, 7), (5, 6)], "reversed: DB7 gets what is meant for DB4"),
        (8, [(at, 7 - at) for at in range(4)], "reversed: DB7 gets what is meant for DB0"),
        (4, [(at, at + 4) for at in range(4)], "DB3-0 get what is meant for DB7-4"),
    ],
)
def test_the_data_in_the_wrong_order(play, width, pairs, claim):
    said = only(play(crossed(host(width=width).end(), pairs), rig.EIGHT))
    assert claim in said and "would read 'Hello'" in said


def test_more_than_one_simple_change_is_only_offered(play):
    report = play(crossed(host().end(), [(4, 5), (5, 6)]))
    assert report.verdict == "undecided" and "DB6 gets DB4's signal" in report.doubt.message
    assert report.doubt.candidates[1].rows[0].rstrip() == "Hello"
    assert "d4=D6,d5=D4,d6=D5" in report.doubt.candidates[1].options


def test_the_look_of_the_text_alone_gives_only_a_hint(play):
    report = play(crossed(host(b"Hello, world 25.7 V", width=8).end(), [(4, 5)]), rig.EIGHT)
    (hint,) = (each for each in report.findings if each.rule == "odd-text")
    assert report.verdict == "pass" and "DB4 and DB5 are crossed" in hint.message


def test_a_function_set_for_four_lines_from_a_host_on_eight(play):
    stray = host(b"", width=8)
    stray.write(0, 0x28)
    said = only(play(stray.print(b"Hello, world").end(), rig.EIGHT))
    assert said.startswith("error bus-width: The Function set 28") and "'Hello, world'" in said


def test_the_real_display_starts_from_power_on_when_the_start_up_is_garbled(play):
    report = play(crossed(host().end(), [(4, 7), (5, 6)]))
    assert rig.rows(report) == ["", ""] and "one-line-mode" in only(report)


def test_a_fault_of_the_drivers_own_stays_beside_the_miswiring(play):
    hurried = host(b"x")
    hurried.write(0, 0x01)
    hurried.time -= 400 * US
    report = play(crossed(hurried.print(b"Hello").end(), [(5, 6)]))
    assert [each.rule for each in report.findings] == ["crossed-lines", "slow-oscillator"]


@pytest.mark.parametrize("level", ["low", "high"])
@pytest.mark.parametrize("name", ["RS", "E", "DB4", "DB5", "DB6", "DB7"])
def test_a_stuck_line(play, name, level):
    pin = 1 << LINES[name]
    changes = host(b"Hello, world").print(b"Now playing", 1).end()
    said = only(play([(t, pins & ~pin | pin * (level == "high")) for t, pins in changes]))
    assert said.startswith(f"error stuck-line: {name} is stuck {level}")
    assert name != "RS" or "'Hello, world' / 'Now playing'" in said


def test_a_line_that_moves_late_is_not_stuck(play):
    late = host(b"")
    for code in b"Hello, world" * 60:
        late.write(0, code)
    assert "stuck-line" in rig.rules(play(late.end()))
    assert "stuck-line" not in rig.rules(play(late.print(b"x").end()))


@pytest.mark.parametrize(
    ("names", "claim"), [(rig.FOUR, "R/W is stuck low"), (WITHOUT_RW, "R/W is not in the capture")]
)
def test_polls_with_no_rw(play, names, claim):
    changes = host(b"Hello, world", polls=True).end()
    assert claim in only(play([(time, pins & ~RW) for time, pins in changes], names))


def test_rw_high_throughout_and_for_one_write(play):
    said = only(play([(time, pins | RW) for time, pins in host().end()]))
    assert said.startswith("error rw-high: R/W is stuck high") and "'Hello'" in said
    polling = host(b"He", polls=True)
    start = len(polling.changes)
    polling.print(b"l")
    end = next(at for at in range(start, len(polling.changes)) if polling.changes[at][1] & RW)
    changes = polling.print(b"lo").end()
    report = play(flipped(changes, RW, changes[start][0], changes[end][0]))
    assert "left high for a write" in only(report) and "'Hello'" in only(report)


@pytest.mark.parametrize("start_up", ["datasheet", "38"])
def test_an_eight_bit_host_on_four_lines(play, start_up):
    report = play(host(b"Hello, world", width=8, start_up=start_up).end())
    assert only(report).startswith("error bus-width") and "DB3-0" in only(report)
    assert start_up == "38" or rig.rows(report)[0] == "Ooooo//←o←oo"  # DB3-0 float high


@pytest.mark.parametrize("width", [4, 8])
@pytest.mark.parametrize("text", ODD_TEXTS)
def test_odd_text_is_no_fault(play, text, width):
    for each in (host(text, width=width), Host(Style(width)).print(text, 0).print(text, 1)):
        assert rig.rules(play(each.end(), rig.EIGHT)) <= {"no-init"}


def test_noise_on_named_channels_is_no_lcd_bus(play):
    noise = Host(Style())
    for count in range(99):
        noise.strobe(RS * (count % 7 < 3), count * count * 37 // 3)
    assert "does not look like an LCD bus" in only(play(noise.end()))


@pytest.mark.parametrize("width", [4, 8])
@pytest.mark.parametrize("before", [1, 300], ids=["early", "late"])
def test_a_glitch_on_e(play, width, before):
    first = host(b"Well" * before, width=width)
    at = first.time - 20 * US
    changes = first.print(b"Hello", 0).print(b" " * 11).print(b"glitches", 1).end()
    report = play(flipped(changes, E, at, at + 50 * NS), rig.EIGHT)
    assert report.findings[0].time == at / SECOND and len(report.errors) == 1
    assert f"E has a glitch at {at / MS:.2f} ms: it is high for 50 ns" in report.errors[0].message
    assert ("would read 'Hello' / 'glitches'" in report.errors[0].message) == (before == 1)


def test_a_glitch_among_polls_is_not_a_short_read_of_the_drivers(play):
    changes = host(width=8, polls=True).end()
    at = [time for time, pins in changes if pins == RW | 0xFF][-4] + 500 * NS
    report = play(flipped(changes, E, at, at + 50 * NS), rig.EIGHT)
    assert only(report).startswith("error glitch")

    hasty = changes
    for rise in [time for time, pins in changes if pins & (RW | E) == RW | E]:
        hasty = flipped(hasty, E, rise + 50 * NS, rise + 2001 * NS)
    assert rig.rules(play(hasty, rig.EIGHT)) == {"enable-width"}


def test_ringing_on_every_fall_of_e(play):
    changes = host().end()
    for fall in [changes[at][0] for at in rig.strobe_falls(changes)]:
        changes = flipped(changes, E, fall + 20 * NS, fall + 40 * NS)
    report = play(changes)
    assert "'Hello'" in only(report) and report.findings[0].count == 22


def test_a_spike_on_the_data_counts_only_as_e_falls(play):
    changes = host().end()
    fall = changes[rig.strobe_falls(changes)[-3]][0]
    assert "DB5 has a glitch" in only(play(flipped(changes, 0x20, fall - 30 * NS, fall + 30 * NS)))
    assert not play(flipped(changes, 0x20, fall + 300 * NS, fall + 360 * NS)).findings


def test_a_short_pulse_that_carries_a_letter_is_the_drivers(play):
    changes = host(width=8).end()
    at = rig.strobe_falls(changes)[-1]
    changes[at] = changes[at - 1][0] + 50 * NS, changes[at][1]
    assert rig.rules(play(changes, rig.EIGHT)) == {"enable-width"}


@pytest.mark.parametrize("width", [4, 8])
@pytest.mark.parametrize("rate", [20_000, 200_000, 400_000])
def test_a_rate_that_misses_pulses(tmp_path, rate, width):
    changes = host(b"Hello, world", width=width).print(b"Now playing", 1).end()
    names = [*(f"DB{bit}" for bit in range(8)), "RS", "RW", "E"]
    report = rig.replay(save(tmp_path, "sr", sampled(changes, rate), names, rate))
    said = report.findings[1].message
    assert rig.rules(report) == {"unclear-wiring", "undersampled"}
    assert f"{rate // 1000} kHz" in said and "at 12 MHz or more" in said


def test_a_half_that_the_recording_may_have_lost_is_doubted(tmp_path):
    changes, said = host(b"OK").print(b"Hi", 1).end(), []
    names = [*(f"DB{bit}" for bit in range(8)), "RS", "RW", "E"]
    for rate in range(460_000, 500_000, 1_000):
        report = rig.replay(save(tmp_path, "sr", sampled(changes, rate), names, rate))
        assert "nibble-slip" not in rig.rules(report) or "may have missed" in report.notes[-1]
        said += [each.message for each in report.findings]
    assert any("cannot tell what lost a strobe" in each for each in said)


def test_data_lines_shared_with_another_device_are_no_missed_pulses(play):
    shared = Host(Style(8, step=US)).start()
    for code in b"Hello, world":
        shared.changes += [(shared.time + at * US - 9 * US, 0x55 << at % 2) for at in range(4)]
        shared.write(RS, code)
    assert not play(shared.end(), rig.EIGHT).findings


@pytest.mark.parametrize(("gap", "is_lost"), [(30 * US, False), (20 * US, True)])
def test_a_wait_is_short_only_if_the_samples_prove_it(tmp_path, gap, is_lost):
    quick = host(b"", width=8, step=20 * US)
    quick.style.step = 10 * US
    quick.strobe(RS, ord("O"))
    quick.changes += [(quick.time + gap - 10 * US, RS | E | 0x4B), (quick.time + gap, RS | 0x4B)]
    names = [*(f"DB{bit}" for bit in range(8)), "RS", "RW", "E"]
    samples = sampled([*quick.changes, (quick.time + MS, 0)], 100_000)
    report = rig.replay(save(tmp_path, "sr", samples, names, 100_000))
    assert (rig.rows(report)[0], bool(report.errors)) == ("O" if is_lost else "OK", is_lost)
    assert ("busy-write" in report.unchecked) != is_lost
    assert not any("status reads" in note for note in report.notes)


def test_a_start_up_is_not_blamed_for_the_byte_that_it_completes(play):
    stumbling = Host(Style(step=2001 * NS))
    for rs, nibble in (RS, 0x40), (RS, 0x10), (0, 0xC0), (0, 0x00), (0, 0xF0):
        stumbling.strobe(rs, nibble)
        stumbling.time += MS
    stumbling.time += 50 * MS
    report = play(stumbling.start().print(b"Hello").end())
    assert (rig.rows(report)[0], rig.rules(report)) == ("Hello", {"before-start-up", "no-init"})


def test_only_the_first_start_up_excuses_what_came_before(play):
    def stumble(each):
        for rs in (RS, 0, RS):
            each.strobe(rs, 0xF0)
        each.time += 50 * MS
        return each.start().print(b"Hello").end()

    report = play(stumble(Host(Style(step=2001 * NS))))
    assert (rig.rows(report)[0], rig.rules(report)) == ("Hello", {"before-start-up", "no-init"})
    assert play(stumble(host())).errors
    chance = Host(Style(8, step=2001 * NS))
    chance.strobe(0, 0x3A)
    chance.strobe(RS, 0xD9)
    chance.time += 50 * MS
    assert not play(chance.start().end(), rig.EIGHT).errors
