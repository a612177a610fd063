"""The `listen` build: what it makes of a bus that it joins at any moment."""

import functools
import random
import re
from itertools import pairwise

import numpy as np
import pytest
from amaranth import DomainRenamer, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hd44780_hdl.boards import find_board
from hd44780_hdl.tap import Tap
from hd44780_sim.cli.main import main
from hd44780_sim.common.pins import DB, E2, RS, RW, E
from hd44780_sim.common.units import MS, SECOND, US
from hd44780_sim.recordings.files.opening import open_input
from hd44780_sim.simulation import Simulation
from hd44780_sim.simulation.bus_host import BusHost
from tests.fpga.bench import Bench
from tests.fpga.desk.chips import as_designed, design_for
from tests.fpga.desk.desk import CHANGE, OUTPUTS, Desk, Trace
from tests.fpga.desk.monitor import terminal_text
from tests.fpga.desk.visit import READY_BY, with_noise
from tests.fpga.test_verilog import exported, lint, ports_of

CLOCK_HZ = 20 * 115_200
SETTLED = 150 * MS


class SlowTap(wiring.Component):
    """A tap on one slow clock, which lets seconds be simulated."""

    def __init__(self, design):
        self._tap = Tap(module=design.module, width=design.wake, clock_hz=CLOCK_HZ, bus_hz=50e6)
        super().__init__({"pins": In(12), "serial": Out(1)})

    def elaborate(self, platform):
        m = Module()
        m.submodules.tap = DomainRenamer({"bus": "sync"})(self._tap)
        bus, pins = self._tap, self.pins
        m.d.comb += [bus.db_i.eq(pins[:8]), bus.rs.eq(pins[8]), bus.rw.eq(pins[9])]
        m.d.comb += [bus.e.eq(pins[10:]), self.serial.eq(self._tap.serial)]
        return m


@functools.cache
def bench_for(module, wake):
    return Bench(SlowTap(design_for("listen", module, wake=wake)))


def screens_in(trace):
    *screens, rest = terminal_text(trace).split("\r\n\r\n")
    assert not rest
    return [[row.rstrip() for row in screen.split("\r\n")] for screen in screens]


def listen(changes, module="16x2", wake=None):
    """Each screen that is sent. Every level lasts at least six clocks, for the filter's sake."""
    bench = bench_for(module, wake)
    bench.hold(READY_BY * CLOCK_HZ // SECOND, pins=changes[0][1] & 0xFFF)
    ends = [time for time, _ in changes[1:]] + [changes[-1][0] + SETTLED]
    for (time, pins), end in zip(changes, ends, strict=True):
        clocks = min(end - time, SETTLED) * CLOCK_HZ // SECOND
        bench.hold(max(clocks, 6), watch=True, pins=pins & 0xFFF)
    line = bench.run()["serial"].astype(np.int64)
    edges = np.flatnonzero(np.diff(line, prepend=-1))
    trace = np.zeros(len(edges), CHANGE)
    trace["time"], trace["word"] = edges * (SECOND / CLOCK_HZ), line[edges]
    trace["word"] <<= OUTPUTS["USB serial"][0]
    return screens_in(Trace(trace))


def model_rows(changes, module="16x2"):
    design = design_for("listen", module)
    simulation = Simulation(design.module, design.font)
    for change in changes:
        simulation.apply(*change)
    codes = simulation.finish().codes
    shown = ((0x20 if code is None else code for code in row) for row in codes)
    return ["".join(map(design.font.character, row)).rstrip() for row in shown]


def host_for(module="16x2", width=4, **options):
    return BusHost(design_for("listen", module).module, width, **options)


def text_at(host, address, text, *, polls=False, idle=None):
    changes = []
    for rs, byte in [(0, 0x80 | address), *((1, code) for code in text)]:
        changes += host.write(rs, byte, idle) + (host.read(0) if polls else [])
    return changes


@pytest.fixture
def capture(shared):
    def capture(name, module):
        design, path = design_for("listen", module), shared / f"captures/hd44780-{name}.sr"
        return list(open_input(path, design.module, design.font).changes)

    return capture


def custom(code):
    return design_for("listen", "16x2").font.character(code)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("reset-init-hello", ["Hello LCD", "00unter 0x0"]),
        ("blink", ["hello, world!", ""]),
        ("cursor", ["hello, world!", ""]),
        ("shiftcursor", ["Hello, World?", ""]),
        ("customcharacter", [f"I {custom(0)} Arduino! {custom(1)}", f"    {custom(3)}"]),
        (
            "test_204",
            [
                "0123456789!'\"$%&/()=",
                "abcdefghijklmnopqrst",
                "uvwxyzABCDEFGHIJKLMN",
                "OPQRSTUVWXYZ,;.:-_+*",
            ],
        ),
    ],
)
def test_a_real_capture_ends_as_its_display_did(capture, name, rows):
    module = "20x4" if len(rows) == 4 else "16x2"
    assert listen(capture(name, module), module)[-1] == rows


def test_a_real_capture_is_joined_at_either_nibble(capture):
    changes = capture("test_204", "20x4")
    rises = [n for n in range(1, len(changes)) if changes[n][1] & ~changes[n - 1][1] & E]
    whole = model_rows(changes, "20x4")
    for strobes_left in (130, 131):  # three rows and a few characters
        assert listen(changes[rises[-strobes_left] - 1 :], "20x4")[-1][1:] == whole[1:]


@pytest.mark.parametrize("polls", [False, True])
@pytest.mark.parametrize("grounded", [False, True])
@pytest.mark.parametrize("missed", range(6))
def test_joining_at_any_strobe_shows_no_wrong_character(missed, grounded, polls):
    host = host_for(grounded=grounded)
    changes = text_at(host, 0, b"xxxxxx", polls=polls) + text_at(host, 0x42, b"Right", polls=polls)
    rises = [number for number, (_, pins) in enumerate(changes) if pins & E]
    ((first, second),) = listen(changes[rises[missed] - 1 :])
    assert set(first) == {"x"} and len(first) >= 4 and second == "  Right"


def test_a_run_of_data_alone_is_put_in_phase_by_the_pause_after_it():
    changes = text_at(host_for(), 0, b"#Alone")
    rises = [number for number, (_, pins) in enumerate(changes) if pins & E]
    assert listen(changes[rises[3] - 1 :]) == [["Alone", ""]]


@pytest.mark.parametrize(("text", "wake"), [("Wide", None), ("0 wide", 8)])
def test_an_eight_bit_host_is_joined_without_its_start_up(text, wake):
    host = host_for(width=8)
    assert listen(host.begin() + text_at(host, 0x40, text.encode()), wake=wake) == [["", text]]


def test_four_lines_can_be_insisted_on_where_the_others_carry_something_else():
    host = host_for()
    changes = host.begin() + text_at(host, 0x41, b"Narrow")
    shared = [(time, pins & ~0x0A) for time, pins in changes]
    assert listen(shared, wake=4) == [["", " Narrow"]] != listen(shared)


@pytest.mark.parametrize("nibbles", [(3, 3, 3, 2), (3, 3, 2), (3, 2), (2,)])
def test_each_makers_start_up_is_followed(nibbles):
    host = host_for()
    changes = host.begin() + [change for nibble in nibbles for change in host.nibble(nibble)]
    for instruction in (0x28, 0x0C, 0x01, 0x06):
        changes += host.write(0, instruction)
    assert listen(changes + text_at(host, 0x40, b"Up")) == [["", "Up"]]


def test_a_host_that_restarts_in_mid_byte_is_followed():
    host = host_for()
    changes = host.begin() + host.init() + text_at(host, 0, b"Before") + host.nibble(8)
    changes += host.wait(SETTLED) + host.init() + text_at(host, 0x40, b"After")
    assert listen(changes) == [["Before", ""], ["", "After"]]


def test_rows_are_sent_when_they_change_and_only_then():
    host = host_for()
    changes = host.begin() + host.init()
    for step in (b"One", b"One", 0x0F, b"Two\xdf\xe4\xb1", 0x08, 0x0C, 0x1C):
        changes += text_at(host, 0, step) if isinstance(step, bytes) else host.write(0, step)
        changes += host.wait(30 * MS)
    tail = "".join(map(custom, b"\xdf\xe4\xb1"))
    assert {len(character.encode()) for character in tail} == {2, 3}
    assert [first for first, _ in listen(changes)] == [
        "One",
        f"Two{tail}",
        "",
        f"Two{tail}",
        f" Two{tail}",
    ]


def test_a_host_that_never_rests_is_still_reported():
    host = host_for()
    changes = host.begin() + host.init()
    for _ in range(150):
        changes += text_at(host, 0, b"A", idle=MS)
    changes += text_at(host, 0, b"B")
    assert listen(changes) == [["A", ""], ["B", ""]]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("module", ["16x2", "20x4", pytest.param("40x4", marks=pytest.mark.slow)])
def test_random_traffic_with_reads_and_shifts_ends_as_the_model_does(module, seed):
    chance = random.Random(seed)
    host = host_for(module, width=(4, 8)[seed % 2])
    changes = host.begin() + host.init()
    if seed == 3:
        changes += host.write(0, 0x30)  # one line
    for _ in range(400):
        host.enable = chance.choice([E, E2]) if module == "40x4" else E
        roll = chance.random()
        if roll < 0.6:
            changes += host.write(1, chance.randrange(256))
        elif roll < 0.8:
            changes += host.read(chance.randrange(2))
        else:
            instructions = [4, 5, 6, 6, 7, 0x10, 0x14, 0x18, 0x1C, 0x48, 0x80, 0x94, 0xC0, 0xC5]
            changes += host.write(0, chance.choice(instructions))
    assert listen(changes, module)[-1] == model_rows(changes + host.end(), module)


@pytest.fixture(scope="module")
def icestick():
    board = find_board("icestick")
    return Desk(board, as_designed(board, design_for("listen", "20x4")))


@pytest.mark.parametrize("width", [4, 8])
def test_no_write_is_dropped_however_little_the_host_waits(icestick, width):
    host = host_for("20x4", width, start=READY_BY)
    changes = host.begin() + host.init() + text_at(host, 0, b"Gone") + host.write(0, 0x01, 0)
    rows = [f"Row {number} at top speed!!" for number in range(4)]
    for address, row in zip((0, 0x40, 0x14, 0x54), rows, strict=True):
        changes += text_at(host, address, row.encode(), idle=0)
    assert screens_in(icestick.run(changes, until=35 * MS)) == [rows]


@pytest.mark.slow
def test_a_real_capture_with_ringing_on_a_boards_pins(capture, icestick):
    now, changes = READY_BY, [(0, RS | RW | DB)]
    recorded = capture("test_204", "20x4")
    for (before, _), (time, pins) in pairwise(recorded):
        now += min(time - before + 1 * US, 5 * MS)
        changes.append((now, pins & 0xFFF))
    trace = icestick.run(with_noise(changes), until=now + 40 * MS)
    assert screens_in(trace)[-1] == model_rows(recorded, "20x4")
    assert not trace["driving"].any()


@pytest.mark.parametrize(("module", "enables"), [("16x2", ""), ("40x4", "[1:0] ")])
def test_the_export_is_clean_verilog_with_one_clock(module, enables, tmp_path):
    verilog = exported("--block", "tap", "--module", module, "--wake", "4")
    ports = "clk rst e rs rw db_i com seg cl1 cl2 d ready serial"
    assert ports_of(verilog, "hd44780_tap") == ports.split()
    assert f" {enables}e," in re.sub(" +", " ", verilog) and "set_frequency clk 48" in verilog
    lint(tmp_path, verilog)


@pytest.mark.parametrize(
    ("words", "message"),
    [("--clock 12MHz", "at least 37.5 MHz"), ("--bus async", "always filtered")],
)
def test_the_export_refuses_what_it_cannot_follow(words, message, capsys):
    assert main(["verilog", "--block", "tap", *words.split()]) == 2
    assert message in capsys.readouterr().err
