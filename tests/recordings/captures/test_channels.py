"""Channels that are unnamed, half named, named twice, or among many others."""

import random
import re
import shlex

import pytest

from hd44780_parts import find_module
from tests.recordings.captures import cases
from tests.recordings.files import rig
from tests.wiring import traffic
from tests.wiring.traffic import E2, MS, US, E, Host, Style, on_lines

ROWS = ["Hello, world!", "Count: 1024"]
IN_ORDER = ["rs", "e", "d4", "d5", "d6", "d7"]


def hello(**style):
    host = Host(Style(**style)).start()
    return host.print(ROWS[0].encode(), 0).print(ROWS[1].encode(), 1).end()


def saved(tmp_path, activity, names):
    rows = [
        [f"{t / 1e12:.9f}", *(word >> at & 1 for at in range(len(names)))] for t, word in activity
    ]
    lines = (",".join(map(str, row)) + "\n" for row in [["Time [s]", *names], *rows])
    return rig.write(tmp_path / "a.csv", "".join(lines))


def on(pins, changes=None, others=None):
    wiring = {pin: line for line, pin in enumerate(pins) if pin}
    return on_lines(changes or hello(), wiring, others)


def unnamed(count):
    return [f"D{line}" for line in range(count)]


def option_in(note):
    return shlex.split(re.search(r"--pins (.*?)\.?$", note)[1])[0]


def serial(name):
    ports = on_lines(hello(), dict(zip(IN_ORDER, [1, 2, 6, 5, 4, 3], strict=True)))
    ports = [
        (b - a, port | 0x80) for (a, _), (b, port) in zip([(0, 0), *ports], ports, strict=False)
    ]
    if name == "74HC595":
        return cases.shifted(ports, 2 * US)
    return cases.i2c_lines([(rest, 0x27, [port], True) for rest, port in ports], 5 * US)


@pytest.mark.parametrize(
    ("names", "pins"),
    [
        (unnamed(8), ["d7", None, "e", "d5", "rs", "d4", None, "d6"]),
        (["RS", "E", *unnamed(8)[2:]], [*IN_ORDER, None, None]),
        (["RS", "E", "D4", "D5", "D6", "D7", "D6", "D7"], [*IN_ORDER[:4], None, "d7", "d6", None]),
        (["RS", "E", "D0", "D1", "D2", "D3"], ["rs", "e", "d7", "d6", "d5", "d4"]),
        (["RS (D12)", "E (D11)", "D5", "D4", "D3", "D2"], IN_ORDER),
        (["Enable", "a", "b", "c", "DB5", "d", "f"], [None, *IN_ORDER]),
    ],
    ids=["none", "half", "twice", "low four", "the host's pins", "another enable"],
)
def test_the_choice_is_told_as_an_option_that_works(tmp_path, names, pins):
    path = saved(tmp_path, on(pins), names)
    report = rig.replay(path)
    assert (rig.rows(report), report.findings) == (ROWS, [])
    told = rig.replay(path, pins=option_in(report.notes[0]))
    assert (rig.rows(told), told.notes) == (ROWS, report.notes[-1:])


@pytest.mark.parametrize(
    "pattern",
    [
        "{L}",
        "probe_{l}",
        "Ch {L}",
        "E{m}",
        "EN{n}",
        "Data {n}",
        "DQ{m}",
        "ila_data[{n}]",
        "Pod D{n}",
    ],
)
def test_names_that_only_count_the_probes_claim_no_pin(tmp_path, pattern):
    names = [
        pattern.format(L=letter.upper(), l=letter, n=at, m=at + 1)
        for at, letter in enumerate("abcdefgh")
    ]
    for pins in ([*IN_ORDER, None, None], ["d7", None, None, "d6", "rs", "d4", "d5", "e"]):
        report = rig.replay(saved(tmp_path, on(pins), names))
        assert (rig.rows(report), report.findings) == (ROWS, [])


@pytest.mark.parametrize("name", ["flash_rw", "uart_rs", "RS-232", "btn_db7", "LED_D5", "E2"])
def test_another_chips_signal_claims_no_pin(tmp_path, name):
    activity = on(IN_ORDER, others={6: range(MS, 80 * MS, 7 * MS)})
    report = rig.replay(saved(tmp_path, activity, [*"uvwxyz", name]))
    assert (rig.rows(report), report.findings) == (ROWS, [])


@pytest.mark.parametrize(
    "names",
    [
        ["u", "v", "DB4", "DB5", "DB6", "DB7"],
        ["u", "v", "LCD D4", "LCD D5", "LCD D6", "LCD D7"],
        ["RS blue", "E white", "DB4 red", "DB5 green", "DB6 grey", "DB7 brown"],
        ["RS", "E", "Data 4", "Data 5", "Data 6", "Data 7"],
    ],
)
def test_names_that_mean_the_module_still_show_crossed_wires(tmp_path, names):
    report = rig.replay(saved(tmp_path, on(["rs", "e", "d4", "d6", "d5", "d7"]), names))
    assert "DB5 and DB6 are crossed" in report.findings[0].message


@pytest.mark.parametrize(("bus", "option"), [("I²C", "sda=D0,scl=D1"), ("74HC595", "ser=D0")])
def test_a_serial_bus_with_no_names(tmp_path, bus, option):
    path = saved(tmp_path, serial(bus), unnamed(8))
    report = rig.replay(path)
    assert (rig.rows(report), report.findings) == (ROWS, [])
    assert option in report.notes[0]
    assert rig.rows(rig.replay(path, pins=option_in(report.notes[0]))) == ROWS


def test_an_analysers_names_may_also_be_the_modules(tmp_path):
    pins = ["rs", "e", None, None, "d4", "d6", "d5", "d7"]
    report = rig.replay(saved(tmp_path, on(pins), ["RS", "E", *unnamed(8)[2:]]))
    assert (rig.rows(report), report.findings) == (ROWS, [])
    assert "If D5 and D6 are named after the module's pins" in report.notes[1]


def test_rw_is_found_though_it_alone_has_no_name(tmp_path):
    names = ["RS", "E", "DB4", "DB5", "DB6", "DB7", "Channel 6"]
    report = rig.replay(saved(tmp_path, on([*IN_ORDER, "rw"], hello(polls=True)), names))
    assert (rig.rows(report), report.findings) == (ROWS, []) and "rw=Channel 6" in report.notes[0]


def test_pins_that_are_given_are_never_overruled(tmp_path):
    report = rig.replay(
        saved(tmp_path, on(IN_ORDER), unnamed(6)), pins="rs=D0,e=D1,d4=D2,d5=D4,d6=D3,d7=D5"
    )
    assert "DB5 and DB6 are crossed" in report.findings[0].message


@pytest.mark.parametrize(
    "names", [unnamed(8), [*unnamed(6), "SDA", "SCL"]], ids=["unnamed", "named"]
)
def test_a_sensors_i2c_bus_beside_the_display(tmp_path, names):
    sensor = cases.i2c_lines([(MS, 0x68, [0x3B, count], True) for count in range(40)], 5 * US)
    flips = {
        6 + bit: [
            t
            for (_, a), (t, b) in zip([(0, 0), *sensor], sensor, strict=False)
            if (a ^ b) >> bit & 1
        ]
        for bit in (0, 1)
    }
    assert rig.rows(rig.replay(saved(tmp_path, on(IN_ORDER, others=flips), names))) == ROWS


def test_a_clock_that_ticks_long_before_the_bus(tmp_path):
    clock = {0: range(US, 80 * MS, US)}
    path = saved(tmp_path, on([None, *IN_ORDER], others=clock), unnamed(7))
    assert rig.rows(rig.replay(path)) == ROWS


def test_a_bus_spread_over_forty_channels(tmp_path):
    rng, pins = random.Random(4), [None] * 40
    for pin, line in zip(IN_ORDER, (3, 39, 20, 31, 26, 9), strict=True):
        pins[line] = pin
    others = {line: traffic.unrelated(rng, 80 * MS) for line in (0, 5, 12, 33)}
    assert rig.rows(rig.replay(saved(tmp_path, on(pins, others=others), unnamed(40)))) == ROWS


def test_the_bits_of_a_port(tmp_path):
    body = "".join(f"#{time // 1000}\nb{word:b} !\n" for time, word in on([None, *IN_ORDER]))
    header = "$timescale 1ns $end $var wire 8 ! portb[7:0] $end $enddefinitions $end\n"
    report = rig.replay(rig.write(tmp_path / "a.vcd", header + body))
    assert rig.rows(report) == ROWS and "rs=portb[1]" in report.notes[0]


def test_both_halves_of_a_40x4(tmp_path):
    host = Host(Style())
    for step in (Host.start, lambda host: host.print(b"Forty by four", 0)):
        for host.enable in (E, E2):
            step(host)
    path = saved(tmp_path, on([*IN_ORDER, "e2"], host.end()), unnamed(7))
    assert rig.rows(rig.replay(path, find_module("40x4"))) == ["Forty by four", ""] * 2


def test_when_two_fit_both_are_given_and_the_driver_is_not_blamed(tmp_path):
    host = Host(Style(8, "38")).start().print(b"2345", 1).print(b"17", 0)
    host.strobe(traffic.RS, 0x30)
    host.strobe(traffic.RS, 0x30)
    pins = ["d3", "rs", "d1", "d7", "e", "d0", "d5", "d2", "d6", "d4"]
    report = rig.replay(path := saved(tmp_path, on(pins, host.end()), unnamed(10)))
    assert (report.verdict, rig.rules(report)) == ("undecided", {"unclear-wiring"})
    assert {each.rows[1].rstrip() for each in report.doubt.candidates} == {"2345", "4523"}
    for options, rows in report.doubt.candidates:
        told = rig.replay(path, pins=option_in(options))
        assert (told.rows, told.verdict) == (rows, "fail")


def test_a_doubt_that_changes_nothing_is_not_mentioned(tmp_path):
    host = Host(Style(8, "38")).start().print(b"2345", 1).print(b"1771", 1).print(b"17", 0)
    pins = ["d3", "rs", "d1", "d7", "e", "d0", "d5", "d2", "d6", "d4"]
    report = rig.replay(saved(tmp_path, on(pins, host.end()), unnamed(10)))
    assert (rig.rows(report), report.verdict) == (["17", "1771"], "pass")


def test_two_displays_are_not_chosen_between(tmp_path):
    activity = [(time, word | word << 6) for time, word in on(IN_ORDER)]
    names = [f"{side}_{pin}" for side in ("left", "right") for pin in IN_ORDER]
    assert "more than one way" in rig.refusal(saved(tmp_path, activity, names))
    quiet = saved(tmp_path, on([None] * 6 + IN_ORDER), names)
    assert rig.rows(rig.replay(quiet)) == ROWS


def test_when_none_fits_it_is_no_lcd_bus(tmp_path):
    counter = [(count * US, count) for count in range(999)]
    assert "does not look like an LCD bus" in rig.refusal(saved(tmp_path, counter, unnamed(8)))
