"""Every build on every board, simulated from the pins that the manual gives."""

import itertools
import pkgutil
import re
import subprocess
import sys

import pytest
from amaranth.sim import Simulator

from hd44780_fonts import load_font
from hd44780_hdl.board_support.demo_host import DemoHost
from hd44780_hdl.board_support.families.ice40 import nearest_dividers
from hd44780_hdl.board_support.top import Top
from hd44780_hdl.boards import BOARD_NAMES, find_board
from hd44780_parts import find_module
from hd44780_sim.cli.main import main
from hd44780_sim.common.engine import EngineConfig
from hd44780_sim.common.pins import DB, RS, RW, E
from hd44780_sim.common.units import MS, NS, US
from hd44780_sim.engines.screen import Screen
from hd44780_sim.model import ModelEngine
from hd44780_sim.simulation.bus_host import BusHost
from tests.fpga.desk.chips import as_designed, design_for
from tests.fpga.desk.desk import Desk, documented_pins
from tests.fpga.desk.visit import CHECKS, END, READY_BY, VIDEO_FROM, check_pictures
from tests.fpga.planted_faults import DESIGN, FAULTS
from tests.fpga.rig import model_dots


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "build", "bus", "module", "width"),
    [
        slow("icebreaker", "replacement", "filtered", "40x4", 4),
        slow("icebreaker", "replacement", "async", "40x4", 8),
        slow("icebreaker", "demo", "", "40x4", None),
        slow("icebreaker", "listen", "", "40x4", 8),
        slow("icestick", "replacement", "filtered", "FDCC1602D", 8),
        slow("icestick", "replacement", "async", "8x2", 4),
        slow("icestick", "demo", "", "16x2", None),
        ("icestick", "listen", "", "20x4", 4),
        slow("tang-nano-9k", "replacement", "filtered", "40x4", 8),
        slow("tang-nano-9k", "replacement", "async", "16x1", 4),
        slow("tang-nano-9k", "demo", "", "20x4", None),
        slow("tang-nano-9k", "listen", "", "40x4", 4),
        slow("ulx3s", "replacement", "filtered", "FDNC2002D-NSWBTW-51LR", 8),
        slow("ulx3s", "replacement", "async", "40x4", 4),
        slow("ulx3s", "demo", "", "16x2", None),
        slow("ulx3s", "listen", "", "16x1", 8),
    ],
)
def test_from_its_pins(name, build, bus, module, width):
    board, design = find_board(name), design_for(build, module, bus=bus)
    CHECKS[build](Desk(board, as_designed(board, design)), board, design, width)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "build", "module", "panel"),
    [
        ("tang-nano-9k", "replacement", "20x4", "st7789"),
        ("ulx3s", "listen", "20x4", "ssd1306"),
        ("icebreaker", "listen", "8x2", "ssd1306-128x32"),
    ],
)
def test_with_a_panel(name, build, module, panel):
    board, design = find_board(name), design_for(build, module, panel=panel)
    CHECKS[build](Desk(board, as_designed(board, design), panel=True), board, design, 4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "module", "ignored", "counted"),
    [
        ("icestick", "FDCC1602D", 23, 48),
        ("ulx3s", "FDNC2002D-NSWBTW-51LR", 24, 49),
        ("tang-nano-9k", "40x4", 29, 45),
    ],
)
def test_the_filter_at_each_phase_of_its_clock(name, module, ignored, counted):
    """Short pulses on E, longer ones, and data that stands for only 60 ns before and 10 after."""
    board, design = find_board(name), design_for("replacement", module)
    steps, phases = [(0, 0)], range(0, 25 * NS, 700)
    starts = itertools.count(READY_BY, 60 * US)

    def strobe(pins, width, phase=0):
        fall = next(starts) + phase + 500 * NS
        steps.extend([(fall - 500 * NS, pins), (fall - width * NS, pins | E), (fall, pins)])
        return fall

    status_reads = []
    for width in (ignored, counted):
        for phase in phases:
            strobe(RS, width, phase)
        status_reads.append(strobe(RW, 230) - 1)
    strobe(0x80, 230)
    for number, phase in enumerate(phases):
        pins = RS | number * 7
        fall = strobe(pins ^ DB, 230, phase)
        steps[-1:] = [(fall - 60 * NS, pins | E), (fall, pins), (fall + 10 * NS, pins ^ DB ^ RS)]
    strobe(0x80, 230)
    data_reads = [strobe(RS | RW, 230, phase) - 130 * NS for phase in phases]

    trace = Desk(board, as_designed(board, design)).run(steps, until=next(starts))
    assert trace.at(status_reads, "DB0-7").tolist() == [0, len(phases)]
    assert trace.at(data_reads, "DB0-7").tolist() == [n * 7 for n in range(len(phases))]


@pytest.mark.slow
def test_a_host_whose_start_up_was_missed_is_understood_on_waking_set_up():
    board, design = find_board("icestick"), design_for("replacement", "16x2", wake=4)
    missed = BusHost(design.module, 4).init()
    host, heard = BusHost(design.module, 4, start=READY_BY), []
    for address, text in ((0x81, b"Late"), (0xC2, b"start")):
        heard += host.write(0, address) + [c for code in text for c in host.write(1, code)]
    desk = Desk(board, as_designed(board, design))
    trace = desk.run(host.begin() + heard, video_from=VIDEO_FROM, until=END)
    whole = host.begin() + missed + [(time + 200 * MS, pins) for time, pins in heard]
    check_pictures(trace, board, design.module, model_dots(design.module, whole))


@pytest.mark.parametrize(
    ("size", "rows"),
    [
        ("16x2", ["Hello, world!", "FPGA inside"]),
        ("16x1", ["Hello, world!"]),
        ("8x1-tall", ["Hello,"]),
        ("10x4", ["Hello,", "world!", "FPGA", "inside"]),
    ],
)
def test_the_demonstration_host_fits_its_message_to_the_module(size, rows):
    module = find_module(size)
    font = load_font(module.font)
    host = DemoHost(module=module, font=font)
    chip = ModelEngine(EngineConfig(module.chip._replace(power_on_ticks=820), font, bus="sync"))

    async def be_the_chip(context):
        for _ in range(2000):
            e, rs, rw, db = (context.get(pin) for pin in (host.e, host.rs, host.rw, host.db_i))
            chip.set_pins(e * E | rs * RS | rw * RW | db)
            context.set(host.db_o, chip.bus() & 0xFF)
            chip.run(1)
            await context.tick()

    simulator = Simulator(host)
    simulator.add_clock(1e-6)
    simulator.add_testbench(be_the_chip)
    simulator.run()
    state = chip.state()
    assert [row.rstrip() for row in Screen(module, font, [state]).rows] == rows
    assert (state.two_lines, state.tall_font) == (module.two_lines, module.tall)


def prepared(name, build="replacement", **options):
    top = Top(board=find_board(name), design=design_for(build, "40x4", **options))
    top.platform.prepare(top)
    return {port: (pin, dict(how)) for port, pin, how in top.platform.iter_port_constraints_bits()}


@pytest.mark.parametrize("name", BOARD_NAMES)
def test_e_is_pulled_down_and_the_rest_up_and_no_pin_is_used_twice(name):
    ports = prepared(name)
    pulled_up = {
        port.split("_")[1] + port.partition("io")[2]
        for port, (_, how) in ports.items()
        if how.get("PULLUP") or "UP" in how.values()
    }
    assert pulled_up == {"rs", "rw", *(f"db[{bit}]" for bit in range(8))} | (
        {"pulled[0]", "pulled[1]"} if name == "ulx3s" else set()
    )
    pulled_down = {port.split("_")[1] for port, (_, how) in ports.items() if "DOWN" in how.values()}
    assert pulled_down == (set() if find_board(name).family == "ice40" else {"e", "e2"})
    assert len({pin for pin, _ in ports.values()}) == len(ports) >= 21


@pytest.mark.parametrize("name", BOARD_NAMES)
def test_the_manual_has_each_boards_pins(name):
    ports = prepared(name, "listen")
    fields = {"R/W": "rw", "DB0-7": "db", "DIR": "direction", "HDMI": "tmds"}
    fields |= {"USB serial": "serial", "Pulled up": "pulled_up"}
    for signal, pins in documented_pins(find_board(name)).items():
        start = f"lcd_{fields.get(signal, signal.lower())}_0"
        ours = [pin for port, (pin, _) in ports.items() if port.startswith(start)]
        assert ours[: len(pins)] == pins and len(ours) in (len(pins), 2 * len(pins)), signal


@pytest.mark.parametrize("name", BOARD_NAMES)
def test_the_manual_and_the_summary_have_each_boards_pins_for_a_panel(name):
    board, ports = find_board(name), prepared(name, panel="st7789")
    documented = documented_pins(board, "panels.md")
    ours = [pin for port, (pin, _) in ports.items() if port.startswith("lcd_panel")]
    assert [[pin] for pin in ours] == list(documented.values())
    assert len({pin for pin, _ in ports.values()}) == len(ports)
    if name != "ulx3s":  # whose header is marked
        numbers = (pin.rpartition(":")[2] for pin in board.pins.panel.split())
        assert board.panel_wiring.endswith(", ".join(map("{} {}".format, documented, numbers)))


def test_on_a_ulx3s_both_places_of_the_esp32s_gpio0_are_pulled_up_and_never_driven():
    """On older boards F1 is EN, and on newer ones L2 is a pin that the ESP32 may drive."""
    top = Top(board=find_board("ulx3s"), design=design_for("demo", "16x2"))
    files = top.platform.prepare(top).files
    for bit, pin in enumerate(("L2", "F1")):
        port = f'"lcd_pulled_up_0__io[{bit}]"'
        assert f'LOCATE COMP {port} SITE "{pin}"' in files["top.lpf"]
        assert f"IOBUF PORT {port} IO_TYPE=LVCMOS33 PULLMODE=UP" in files["top.lpf"]
    assert set(re.findall(r"(\w+) \d+ +\\lcd_pulled_up_0__io", files["top.il"])) == {"input"}


@pytest.mark.parametrize("name", BOARD_NAMES)
def test_the_serial_port_and_the_socket_are_where_amaranth_boards_has_them(name):
    board = find_board(name)
    resources = pkgutil.resolve_name(f"amaranth_boards.{board.target.platform}")().resources

    def pins(resource):
        return {part.name: part.ios[0] for part in resources[resource, 0].ios}

    assert pins("uart")["tx"].names == [board.pins.serial]
    if board.pins.tmds:
        socket = pins("hdmi")
        pairs = [socket["d"], socket["clk"]]
        assert [pin for pair in pairs for pin in pair.p.names] == board.pins.tmds.split()
        assert [pin for pair in pairs for pin in pair.n.names] == board.pins.tmds_n.split()


def test_each_planted_fault_still_has_its_place():
    assert [f.what for f in FAULTS if (DESIGN / f.file).read_text().count(f.right) != 1] == []


def test_the_pll_settings_are_those_of_icepll():
    assert nearest_dividers(12_000_000, 25_175_000) == (0, 66, 5, 1, 25_125_000)


def test_a_board_is_found_however_it_is_spelt():
    assert {find_board(name).name for name in ("TangNano9K", "tang_nano_9k")} == {"tang-nano-9k"}
    assert "--85k" in find_board("ULX3S-85F").target.place_options


def test_the_boards_are_listed(capsys):
    assert main(["list", "boards"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines()[1:]]
    assert listed == ["icebreaker", "icestick", "tang-nano-9k", "ulx3s"]


def test_the_names_need_no_extra():
    blocked = "import sys; sys.modules['amaranth_boards'] = None; "
    script = blocked + "from hd44780_hdl.boards import BOARD_NAMES; print(*BOARD_NAMES)"
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert tuple(output.split()) == BOARD_NAMES
