"""Start-ups, the makers' and real drivers', and the stray strobe before them."""

import pytest

from hd44780_sim.adapters.pcf8574 import Pcf8574
from hd44780_sim.adapters.wires import Wires
from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.common.units import MS, US
from hd44780_sim.outputs.log import log_to
from hd44780_sim.simulation.bus_host import BusHost
from tests.checker.rig import DRIVEN, found, play, rules, script, simulation

REST = 'cmd 0C 01 06; text "Hi"'
HITACHI_4 = (
    "bus 4; nibble 3 then 4.1ms; nibble 3 then 100us; nibble 3 then 37us; nibble 2 then 37us; "
    "cmd 28 then 37us"
)
HITACHI_8 = "cmd 30 then 4.1ms; cmd 30 then 100us; cmd 30 then 37us; cmd 38 then 37us"
SAMSUNG_4 = "bus 4; nibble 2 then 0us; cmd 28 then 39us"
SITRONIX_4 = "bus 4; nibble 3 then 37us; cmd 28 then 37us; cmd 28 then 37us"
MAKERS = [
    ("hd44780u", 15, HITACHI_4),
    ("hd44780u", 15, HITACHI_8),
    ("splc780d", 15, HITACHI_4.replace("37us", "38us")),
    ("splc780d", 15, HITACHI_8.replace("37us", "38us")),
    ("ks0066u", 30, SAMSUNG_4),
    ("ks0066u", 30, "cmd 38 then 39us"),
    ("st7066u", 40, SITRONIX_4),
    ("st7066u", 40, "cmd 38 then 37us; cmd 38 then 37us"),
]
LIQUID_CRYSTAL = (
    "bus 4; nibble 3 then 4.5ms; nibble 3 then 4.5ms; nibble 3 then 150us; nibble 2 then 100us; "
    "cmd 28 0C; cmd 01 then 2.2ms; cmd 06"
)


@pytest.mark.parametrize(("chip", "wait", "steps"), MAKERS)
def test_each_makers_own_start_up_works_and_only_lacks_margin_for_slow_parts(chip, wait, steps):
    run = script(f"power-on then {wait}ms; {steps}; {REST}", chip=chip)
    assert set(found(run)) == {"slow-oscillator"}
    assert run.rows()[0].rstrip() == "Hi"


@pytest.mark.parametrize(
    ("steps", "chip"),
    [(SAMSUNG_4, "hd44780u"), (SAMSUNG_4, "st7066u"), (SITRONIX_4, "ks0066u")],
)
def test_spare_strobes_are_a_fault_on_another_makers_chip(steps, chip):
    assert "busy-write" in rules(steps, chip=chip)


def test_spare_strobes_are_a_fault_unless_straight_from_reset():
    assert "busy-write" in rules(f"cmd 38; {SAMSUNG_4}", chip="ks0066u")
    assert "busy-write" in rules(f"bus 4; init; {SITRONIX_4}", chip="st7066u")


def test_the_strobe_after_the_spares_is_not_excused():
    assert "busy-write" in rules(
        "bus 4; nibble 2 then 0us; cmd 28 then 0us; cmd 0C", chip="ks0066u"
    )


def test_sitronixs_start_up_from_a_slow_host_is_blamed_for_the_slip():
    nibbles = "; ".join(f"nibble {each}" for each in "328280C")
    findings = found(script(f'bus 4; {nibbles}; text "H"', chip="st7066u"))
    assert "since Sitronix's start-up" in findings["nibble-slip"].message


@pytest.mark.parametrize(
    ("chip", "supply", "wait"),
    [("hd44780u", 5, 15), ("hd44780u", 3, 40), ("ks0066u", 5, 30), ("st7066u", 5, 40)],
)
def test_the_power_on_wait(chip, supply, wait):
    def first_fall_at(time):
        changes = [(0, 0x38), (time - US, 0x38 | E), (time, 0x38)]
        return found(play(simulation(chip=chip, supply=supply), changes))

    assert first_fall_at(wait * MS) == {}
    assert f"asks for {wait} ms at {supply} V" in first_fall_at(wait * MS - 1)["power-on"].message


def test_a_write_during_the_reset_is_lost_as_well_as_early():
    findings = found(script("power-on then 3ms; cmd 38"))
    assert set(findings) == {"busy-write", "power-on", "one-line-mode"}
    assert "still resetting and was lost; wait 15 ms" in findings["busy-write"].message


def test_polling_through_the_reset_needs_no_wait():
    assert rules("power-on then 1ms; read status then 10ms; read status; cmd 38") == set()
    assert rules("power-on then 1ms; read status then 10ms; cmd 38") == {"power-on"}


@pytest.mark.parametrize("start", [0, -5 * MS, 3600_000 * MS])
def test_a_captures_time_zero_is_not_power_on(start):
    run = simulation()
    host = BusHost(run.module, start=0)
    changes = host.begin() + host.init() + host.write(1, 0x41) + host.end()
    play(run, [(start + time, pins) for time, pins in changes], from_power_on=False)
    assert (found(run), run.rows()[0].rstrip()) == ({}, "A")


@pytest.mark.parametrize("low_lines", [0x0, 0x8, 0xF])
@pytest.mark.parametrize(("short", "words"), [(0, "4.1 ms"), (1, "100 µs"), (2, "37 µs")])
def test_hitachis_waits(low_lines, short, words):
    def with_shortfall(shortfall):
        gaps = [4100 * US, 100 * US, 37 * US]
        gaps[short] -= shortfall
        changes, fall, pins = [(0, 0)], 100 * MS, 0x30 | low_lines
        for gap in [0, *gaps]:
            fall += gap
            changes += [(fall - US, pins | E), (fall, pins)]
        return found(play(simulation(), changes))

    assert "init-wait" not in with_shortfall(0)
    assert f"asks for {words} there" in with_shortfall(1)["init-wait"].message


def test_a_host_that_trusts_the_internal_reset_has_no_waits_to_keep():
    assert rules(f"cmd 38; {REST}") == set()
    assert rules(f"bus 4; nibble 2 then 100us; cmd 28; {REST}") == set()


def test_only_the_chips_own_waits_are_asked_for():
    assert rules("cmd 38 38 38") == {"init-wait"}
    assert rules("cmd 38 38 38", chip="ks0066u") == set()


@pytest.mark.parametrize("chip", ["hd44780u", "ks0066u", "splc780d", "st7066u"])
def test_liquid_crystal_is_clean_cold_and_warm(chip):
    run = script(
        f'power-on then 50ms; {LIQUID_CRYSTAL}; text "old"; {LIQUID_CRYSTAL}; text "new"', chip=chip
    )
    assert (found(run), run.rows()[0].rstrip()) == ({}, "new")


def test_a_restart_in_mid_instruction_is_cured_without_a_finding():
    run = script(f'{LIQUID_CRYSTAL}; nibble 0; {LIQUID_CRYSTAL}; text "new"')
    assert (found(run), run.rows()[0].rstrip()) == ({}, "new")


@pytest.mark.parametrize("stray", [RS | RW | 0xFF, RW | DRIVEN, RS | 0xFF, RS, 0xFF, 0x01, 0x3F])
@pytest.mark.parametrize("fall", [1, 20 * MS])
def test_the_first_fall_of_an_e_that_began_high_raises_nothing(stray, fall):
    run = simulation()
    host = BusHost(run.module, start=fall + (20 * MS if fall == 1 else 1600 * US))
    changes = [(0, stray | E), (fall, ~stray & (RS | 0xFF))]
    report = play(run, changes + host.write(0, 0x38) + host.write(0, 0x0C)).finish()
    assert (report.findings, report.reads) == ([], [])


def test_the_stray_fall_acts_on_the_chip_and_the_next_is_judged():
    run = simulation()
    changes = [(0, RS | 0x41 | E), (20 * MS, RS | 0x41), (21 * MS, RS | 0x41 | E)]
    report = play(run, [*changes, (21 * MS + 1, RS | 0x41)]).finish()
    assert report.codes[0][:3] == [0x41, 0x41, 0x20]
    assert [each.rule for each in report.errors] == ["enable-width"]


def backpack_host(board, ports_for):
    """A driver on a 100 kHz bus. `ports_for(rs, nibble)` gives the pins that it writes."""
    wires = Wires(board.wiring)
    pins_of = [wires.pins(port, port ^ 0xFF) for port in range(256)]
    port_of = {pins_of[port] & (0xF0 | RS | RW | E): port for port in range(256)}
    changes, time = [(0, pins_of[0xFF])], 100 * MS
    halves = [(0, 3, 4100), (0, 3, 0), (0, 3, 0), (0, 2, 0)]
    halves += [(0, int(each, 16), 2200) for each in "280C01"]
    halves += [(RS, int(each, 16), 0) for each in "4869"]
    for rs, nibble, pause in halves:
        for pins in ports_for(rs | nibble << 4):
            time += 90 * US
            changes.append((time, pins_of[port_of[pins]]))
        time += pause * US
    return play(simulation(), changes, wired=wires.wired).finish()


@pytest.mark.parametrize("board", Pcf8574.boards[:2], ids=lambda board: board.name)
@pytest.mark.parametrize(
    ("ports_for", "expected"),
    [
        (lambda pins: [pins, pins | E, pins], []),
        # This one's first nibble goes out on the pulse that began at power-on.
        (lambda pins: [pins | E, pins], ["address-setup"]),
    ],
)
def test_backpack_drivers(board, ports_for, expected):
    report = backpack_host(board, ports_for)
    assert [finding.rule for finding in report.findings if finding.level != "hint"] == expected
    assert report.rows[0].rstrip() == "Hi"


@pytest.mark.parametrize("osc_hz", [100_000, 270_000])
def test_an_input_that_starts_in_mid_run_says_what_was_assumed(osc_hz):
    run = simulation(osc_hz=osc_hz)
    before, host = BusHost(run.module, 4), BusHost(run.module, 4, start=0)
    changes = host.begin() + host.write(1, 0x41, MS) + host.write(1, 0x00, MS)
    stimulus = Stimulus(changes, source="test", from_power_on=False)
    stimulus.prelude = before.begin() + before.init() + before.end()
    stimulus.assumed = "4-bit mode, display on"
    lines = []
    log_to(run, lines.append)
    run.play(stimulus)
    report = run.finish()
    assert [(each.rule, each.level) for each in report.findings] == [("no-init", "hint")]
    assert "assumed: 4-bit mode, display on." in report.findings[0].message
    assert report.unchecked == ["undefined-glyph"]
    assert (report.codes[0][:2], len(lines)) == ([0x41, 0x00], 2)
