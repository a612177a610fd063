"""Strobes, nibbles, the two front ends and reset."""

import pytest

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins import COM_SHIFT, DARK, DB_OE, E2, RS, RST, RW, E
from hd44780_sim.model import ModelEngine
from tests.model.bench import Host, make_config


def test_a_strobe_takes_the_pins_as_they_were_just_before_e_fell():
    host = Host()
    for pins in (RW | E, RS | E | 0x41, RS | E | 0x42 | E2 | DARK | 0xFF << 16, RW | 0x43):
        host.model.set_pins(pins)
    host.wait()
    assert host.state.ddram[:2] == b"B "


@pytest.mark.parametrize(
    ("pins", "bus"),
    [(0, 0x05), (E, 0x05), (RW, 0x05), (RW | E, DB_OE | 5), (RS, 0x20), (RS | RW | E, DB_OE | 32)],
)
def test_the_outputs_follow_the_pins_with_no_clock(pins, bus):
    model = Host(0x85).model
    model.set_pins(pins)
    assert model.bus() == bus


@pytest.mark.parametrize("pins", [0x01, 0x20, RS | 0x42, RS | RW])
def test_a_strobe_while_busy_changes_nothing(pins):
    polite, rude = Host(), Host()
    for host in (polite, rude):
        host.strobe(RS | 0x41)
        host.model.run(19)
    rude.strobe(pins)
    rude.model.set_pins(RS | 0x41)
    assert rude.model.record(1000) == polite.model.record(1000)
    assert rude.state == polite.state


def test_status_is_live_while_e_is_held():
    host = Host()
    host.strobe(0xA5)
    host.model.set_pins(RW | E)
    seen = dict.fromkeys(host.model.record(20).bus)
    assert list(seen) == [DB_OE | 0x80, DB_OE | 0xA5, DB_OE | 0x25]


def test_four_bits_go_high_nibble_first_with_ones_below():
    host = Host(0x20, 0xA3, 0x53, RS | 0x4C, RS | 0x1C)
    assert host.state.ddram[0x25] == 0x41
    assert [host.status(), host.status()] == [0x2F, 0x6F]
    host.send(0xA0, 0x50)
    assert host.read(4) == b"\x4f\x1f\x2f\x0f"


def test_a_lone_2_with_open_lines_also_sets_n_and_f():
    state = Host(0x2F).state
    assert (state.eight_bit, state.two_lines, state.tall_font) == (False, True, True)


def test_the_new_width_holds_at_once():
    host = Host()
    host.strobe(0x20)
    assert [host.status(), host.status()] == [0x8F, 0x0F]
    host.wait()
    host.strobe(0x30)
    assert not host.model.busy()
    host.strobe(0x00)
    assert [host.status(), host.status()] == [0x80, 0x80]


def test_the_second_strobe_decides_the_kind_however_late():
    host = Host(0x20, 0x40)
    host.model.run(10**9)
    host.send(RS | 0x10)
    assert host.state.ddram[0] == 0x41


@pytest.mark.parametrize("read", [RW, RS | RW])
def test_a_read_strobe_keeps_the_held_nibble(read):
    host = Host(0x20, RS | 0x40, RS | 0x10, read | 0xF0, RS | 0x20)
    assert host.state.ddram[:2] == b"AB"


def test_a_whole_byte_sets_the_held_nibble():
    assert Host(0x20, RW, RS | 0x30).state.ddram[:1] == b"#"


@pytest.mark.parametrize(("pins", "moves"), [(0, False), (RS, False), (RS | RW, False), (RW, True)])
def test_only_a_status_strobe_moves_the_toggle_while_busy(pins, moves):
    host = Host()
    host.strobe(0x20)
    host.strobe(pins)
    assert host.state.second_nibble == moves


@pytest.mark.parametrize("before", [[], [0x20], *([0x20, nibble << 4] for nibble in range(16))])
def test_3_3_3_2_regains_step_from_any_state(before):
    host = Host(*before, 0x3F, 0x3F, 0x3F, 0x2F, 0x8F, 0x7F, RS | 0x4F, RS | 0x1F)
    assert host.state.ddram[7] == 0x41


def hold(model, *levels):
    for pins in levels:
        model.set_pins(pins)
        model.run(1)


def test_the_synchronous_bus_sees_only_what_stands_at_an_edge():
    host = Host(bus="sync")
    host.strobe(RS | 0x41)
    hold(host.model, 0, RS | E | 0x42)
    host.model.set_pins(RS | E | 0x43)
    host.model.set_pins(0)
    assert not host.model.busy()
    host.model.run(1)
    assert host.model.busy()
    host.wait()
    assert host.state.ddram[:2] == b"B "


@pytest.mark.parametrize(("idle", "text"), [(17, b"A "), (18, b"AB")])
def test_the_synchronous_bus_judges_by_bf_before_the_strobes_edge(idle, text):
    # The first strobe is edge 1, so BF falls at edge 20; the second is edge idle + 3.
    model = Host(bus="sync").model
    hold(model, RS | E | 0x41, 0, *[0] * idle, RS | E | 0x42, 0)
    model.run(100)
    assert model.state().ddram[:2] == text


def test_reset_restores_all_but_cgram():
    host = Host(0x3C, 0x0F, 0x05, RS | 0x41, 0x41, RS | 0x15, 0x20, 0x10)
    host.model.set_pins(RST)
    host.model.run(0)
    assert host.state.second_nibble
    assert set(host.model.record(3).scan) == {1 << COM_SHIFT + 7}
    assert host.state.ddram[0] == 0x41
    host.model.set_pins(0)
    fresh = ModelEngine(make_config())
    assert host.model.record(7000) == fresh.record(7000)
    assert host.state == fresh.state()._replace(cgram=b"\0\x15" + bytes(62))


@pytest.mark.parametrize(("clocks", "byte"), [(11, 0), (12, 0x15)])
def test_reset_drops_a_write_that_has_not_landed(clocks, byte):
    # The strobe follows a tick of phase 9, so S has phase 2, A is edge 11 and the write edge 12.
    host = Host(0x40)
    host.strobe(RS | 0x15)
    host.model.run(clocks)
    hold(host.model, RST)
    assert host.state.cgram[0] == byte


@pytest.mark.parametrize(
    ("options", "message"),
    [({"clock_hz": 539_999}, "not 539999 Hz"), ({"osc_hz": 0}, "not 0 Hz"), ({"bus": "x"}, "'x'")],
)
def test_a_bad_configuration_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        ModelEngine(make_config(**options))


@pytest.mark.parametrize("method", [ModelEngine.run, ModelEngine.record])
def test_time_does_not_run_backwards(method):
    with pytest.raises(ValueError, match="backwards, by 3 clocks"):
        method(Host().model, -3)
