import random

import pytest

from hd44780_sim.common.events import Events, I2cByte
from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.common.units import NS, US
from tests.recordings.files import rig
from tests.wiring.traffic import Host, Style

SDA, SCL = 1, 2
HALF_BIT = 5 * US
PORTS = {
    "usual": lambda pins: pins & 0xF0 | 8 | pins >> 8 & 7,
    "mjkdz": lambda pins: pins >> 4 & 15 | (pins & RS) >> 2 | (pins & RW) >> 4 | (pins & E) >> 6,
}


def transfer(address, *payload, read=False, answered=True):
    """The levels, half a bit each. SDA changes in the very sample in which SCL falls."""
    levels = [SDA | SCL, SCL]
    for byte in (address << 1 | read, *payload):
        for bit in [*(byte >> at & 1 for at in range(7, -1, -1)), int(not answered)]:
            levels += [bit, bit | SCL]
    return [*levels, 0, SCL, SDA | SCL]


def capture(tmp_path, script=rig.HELLO, wiring="usual", address=0x27, extra=(), skip=0, **how):
    changes, now, before = [], 0, 0
    for time, pins in rig.traffic(script):
        now, before = now + (time - before) // HALF_BIT * HALF_BIT, time
        for level in [*transfer(address, PORTS[wiring](pins), **how), *extra]:
            changes.append((now := now + HALF_BIT, level))
    return rig.write(tmp_path / "a.vcd", rig.vcd_text(changes[skip:], {"SDA": SDA, "SCL": SCL}))


@pytest.mark.parametrize(("wiring", "address"), [("usual", 0x27), ("usual", 0x3F), ("mjkdz", 0x20)])
def test_address_and_wiring_are_worked_out_among_other_traffic(tmp_path, wiring, address):
    others = transfer(0x68, 0x04, 0x00) + transfer(address, 0x04, 0x00, read=True)
    report = rig.replay(capture(tmp_path, wiring=wiring, address=address, extra=others))
    assert (rig.rows(report), report.findings, report.backlight) == (rig.HELLO_ROWS, [], True)
    assert f"0x{address:02X}, {wiring} wiring" in report.notes[0]


def test_each_byte_of_a_burst_lands_at_its_acknowledge(tmp_path):
    levels = transfer(0x27, 0x38, 0x3C, 0x38)
    changes = [(index * HALF_BIT, level) for index, level in enumerate(levels)]
    path = rig.write(tmp_path / "a.csv", rig.csv_text(changes, {"sda": SDA, "scl": SCL}))
    stimulus = rig.read(path, from_power_on=True)
    assert rig.edges(stimulus.changes) == [
        (0, 0x7FF),
        (37 * HALF_BIT, 0x03F),
        (55 * HALF_BIT, 0x43F),
        (73 * HALF_BIT, 0x03F),
    ]


@pytest.mark.parametrize("skip", [100, 150, 215])
def test_a_capture_that_starts_within_a_transfer(tmp_path, skip):
    report = rig.replay(capture(tmp_path, 'bus 4\ntext "-Late news"', skip=skip))
    assert (rig.rows(report)[0], rig.rules(report)) == ("Late news", {"no-init"})


def test_another_expander_beside_the_backpack_is_told_apart(tmp_path):
    path = capture(tmp_path, extra=transfer(0x20, 0x55))
    assert rig.rows(rig.replay(path)) == rig.HELLO_ROWS
    asked = rig.replay(path, address=0x27, backpack="mjkdz")
    assert rig.rows(asked) != rig.HELLO_ROWS
    assert "nothing was written to 0x3F: the host wrote to 0x20, 0x27" in rig.refusal(
        path, address=0x3F
    )


def test_an_address_that_nobody_answers(tmp_path):
    sensor = transfer(0x38, 0xAC, 0x33, 0x00)
    report = rig.replay(capture(tmp_path, address=0x3F, answered=False, extra=sensor))
    (finding,) = report.findings
    assert (finding.rule, finding.level) == ("i2c-no-answer", "error")
    assert "called 0x3F" in finding.message and "What does answer is 0x38" in finding.message


def test_swapped_wires_are_not_a_blank_display(tmp_path):
    report = rig.replay(capture(tmp_path), pins="sda=SCL,scl=SDA")
    assert rig.rows(report) == rig.HELLO_ROWS
    assert "SDA and SCL are swapped" in report.notes[0]


def bus(messages, half_bit=HALF_BIT):
    """Changes for messages, each a time to rest and its levels."""
    changes, now = [(0, SDA | SCL)], 0
    for rest, levels in messages:
        now += rest
        changes += [(now := now + half_bit, level) for level in levels]
    return changes


def messages(make=lambda pins: transfer(0x27, PORTS["usual"](pins))):
    times = [0, *(time for time, _ in rig.traffic(rig.HELLO))]
    pins = [pins for _, pins in rig.traffic(rig.HELLO)]
    return [((b - a) // US * US, make(p)) for a, b, p in zip(times, times[1:], pins, strict=False)]


def replay(tmp_path, changes, **options):
    text = rig.vcd_text(sorted(changes), {"SDA": SDA, "SCL": SCL})
    return rig.replay(rig.write(tmp_path / "a.vcd", text), **options)


def test_an_oled_that_talks_first_and_at_length(tmp_path):
    oled = [(0, transfer(0x3C, 0x40, *range(row, row + 128))) for row in range(60)]
    report = replay(tmp_path, bus(oled + messages()))
    assert (rig.rows(report), report.findings) == (rig.HELLO_ROWS, [])


@pytest.mark.parametrize(("back", "rule"), [(3, "i2c-nak"), (14, "i2c-lost-write")])
def test_a_nak_is_named_and_what_follows_is_not_blamed_on_the_driver(tmp_path, back, rule):
    traffic = messages()
    strobes = [at for at, (_, pins) in enumerate(rig.traffic(rig.HELLO)) if pins & E]
    at = strobes[-back] if rule == "i2c-lost-write" else strobes[-back] + 1
    traffic.insert(at, (0, transfer(0x27, answered=False)))
    if rule == "i2c-lost-write":
        del traffic[at + 1]
    assert [
        each.rule for each in replay(tmp_path, bus(traffic)).findings if each.level != "hint"
    ] == [rule]


@pytest.mark.parametrize(
    ("width", "is_clean"), [(50 * NS, True), (100 * NS, True), (400 * NS, False)]
)
def test_spikes_up_to_the_chips_own_filter_are_ignored(tmp_path, width, is_clean):
    changes = bus(messages())
    lows = [(time, level) for time, level in changes if not level & SCL][400::97]
    for time, level in lows:
        changes += [(time + US + 10 * NS, level | SCL), (time + US + 10 * NS + width, level)]
    report = replay(tmp_path, changes)
    assert (rig.rows(report) == rig.HELLO_ROWS and not report.findings) == is_clean
    assert is_clean or report.findings[0].rule.startswith("i2c-")


def test_repeated_starts_and_a_stretched_clock(tmp_path):
    def without_stop(pins):
        levels = transfer(0x27, PORTS["usual"](pins))[:-3]
        return [*levels[:20], *[levels[20]] * 30, *levels[20:], SDA]

    report = replay(tmp_path, bus(messages(without_stop)))
    assert (rig.rows(report), report.findings) == (rig.HELLO_ROWS, [])


@pytest.mark.parametrize("size", [1, 7, 100])
def test_where_the_blocks_end_makes_no_difference(tmp_path, monkeypatch, size):
    monkeypatch.setattr("hd44780_sim.recordings.captures.serial.decoding._CHANGES_A_BLOCK", size)
    burst = [PORTS["usual"](pins) for _, pins in rig.traffic('bus 4\ntext "Burst"')]
    report = replay(tmp_path, bus([*messages(), (5000 * US, transfer(0x27, *burst))]))
    monkeypatch.undo()
    whole = replay(tmp_path, bus([*messages(), (5000 * US, transfer(0x27, *burst))]))
    assert report.to_json() == whole.to_json()
    assert "Burst" in "".join(report.rows)


@pytest.mark.parametrize(
    ("period", "can_follow"), [(500 * NS, True), (2000 * NS, False), (4000 * NS, False)]
)
def test_a_rate_that_is_too_low_is_refused_with_one_that_would_do(tmp_path, period, can_follow):
    sampled = {-(-time // period) * period: level for time, level in bus(messages(), 1270 * NS)}
    text = rig.vcd_text(list(sampled.items()), {"SDA": SDA, "SCL": SCL})
    path = rig.write(tmp_path / "a.vcd", text)
    if can_follow:
        assert rig.rows(rig.replay(path)) == rig.HELLO_ROWS
    else:
        assert "kHz is too low" in rig.refusal(path) and "at 4 MHz" in rig.refusal(path)


def test_an_mcp23008_that_was_set_up_before_the_capture(tmp_path):
    def message(pins):
        return transfer(0x20, 9, 0x80 | (pins & 0xF0) >> 1 | (pins & RS) >> 7 | (pins & E) >> 8)

    report = replay(tmp_path, bus(messages(message)))
    assert (rig.rows(report), report.findings) == (rig.HELLO_ROWS, [])
    assert "--address 0x20 --backpack adafruit" in report.notes[0]


def test_calls_that_nothing_answers_are_published_too(shared):
    events, seen = Events(), []
    events.subscribe(I2cByte, seen.append)
    rig.read(shared / "troubles/wrong-address.sr", events=events)
    assert seen and {(each.address, each.is_acknowledged) for each in seen} == {(0x27, False)}


def test_a_driver_that_holds_the_backpacks_rw_high(tmp_path):
    traffic = messages(lambda pins: transfer(0x27, PORTS["usual"](pins | RW)))
    (finding,) = replay(tmp_path, bus(traffic)).findings
    assert finding.rule == "rw-high" and "would read 'Hi' / '  there'" in finding.message


def test_a_driver_that_never_raises_the_backpacks_rs(tmp_path):
    changes = Host(Style()).start().print(b"Hello, world", 0).print(b"Now playing", 1).end()
    traffic = [(3000 * US, transfer(0x27, PORTS["usual"](pins & ~RS))) for _, pins in changes]
    (finding,) = replay(tmp_path, bus(traffic)).findings
    assert finding.rule == "stuck-line"
    assert "output 0 low, which on this board is RS" in finding.message


def test_a_driver_for_another_board_than_the_one_given(tmp_path):
    script = 'bus 4\ninit\ntext "Hello, world"\ncmd C0\ntext "Now playing"'
    (finding,) = rig.replay(capture(tmp_path, script), backpack="mjkdz").findings
    assert finding.rule == "crossed-lines" and "--backpack usual" in finding.message


def test_a_board_that_was_only_assumed_is_not_held_against_the_driver(tmp_path):
    rng = random.Random(0)
    changes = bus([(0, transfer(0x27, rng.getrandbits(8))) for _ in range(200)])
    assert rig.rules(replay(tmp_path, changes)) == {"unclear-wiring"}
    assert "contention" in rig.rules(replay(tmp_path, changes, backpack="usual"))


def in_two_writes(text, port, enable):
    """An expander's outputs for a host that sets the other pins as it raises E."""
    changes = Host(Style(start_up="2 28")).start().print(text).end()
    return [port(pins) | level for _, pins in changes if pins & E for level in (enable, 0)]


@pytest.mark.parametrize(
    ("text", "lost"), [(b"00:33:01", [19]), (b"00:33:01", [23]), (b"INSERT COIN", [11, 27])]
)
def test_an_mcp23008_that_lost_a_write_is_still_known(tmp_path, text, lost):
    def port(pins):
        return 0x80 | (pins & 0xF0) >> 1 | (pins & RS) >> 7

    ports = in_two_writes(text, port, 4)
    traffic = [
        (5000 * US if at in (2, 18) else 60 * US * (at % 4 == 2), transfer(0x20, 9, each))
        for at, each in enumerate(ports)
    ]
    for at in lost:
        traffic[at] = (0, transfer(0x20, answered=False))
    traffic.insert(0, (0, transfer(0x20, 0, 0)))
    assert "--backpack adafruit" in replay(tmp_path, bus(traffic)).notes[0]


@pytest.mark.parametrize("register", [0x13, 0x15])
def test_an_mcp23017s_register_number_is_not_taken_for_outputs(tmp_path, register):
    def port(pins):
        return 0x41 | (pins & RS) >> 1 | sum((pins >> 7 - at & 1) << 1 + at for at in range(4))

    ports = in_two_writes(b"INSERT COIN", port, 0x20)
    writes = [(0, 0, 0), *((register, each) for each in ports)]
    traffic = [(5000 * US * (at in (3, 19)), transfer(0x27, *w)) for at, w in enumerate(writes)]
    assert "--backpack adafruit-plate" in replay(tmp_path, bus(traffic)).notes[0]


def test_a_rate_at_which_no_transfer_shows_at_all(tmp_path):
    changes = [(at * 20 * US, [SDA | SCL, SDA, 0, SDA][at % 4]) for at in range(9)]
    path = rig.write(tmp_path / "a.vcd", rig.vcd_text(changes, {"SDA": SDA, "SCL": SCL}))
    assert "50 kHz is too low to follow a bus of 100 kHz" in rig.refusal(path)


def test_a_refusal_says_when_sda_and_scl_were_our_guess(tmp_path):
    changes = bus([(0, transfer(0x68, at)) for at in range(9)])
    path = rig.write(tmp_path / "a.vcd", rig.vcd_text(changes, {"X": SDA, "Y": SCL}))
    assert "By their activity, the channels were taken as --pins sda=" in rig.refusal(path)
