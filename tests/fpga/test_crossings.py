"""Where signals pass between a board's clocks, which no simulation can judge."""

import functools
import re

import pytest
from amaranth import ClockDomain, Module
from amaranth.hdl import _ir, _nir
from amaranth.sim import Simulator

from hd44780_hdl.board_support.top import Top, clock_net
from hd44780_hdl.boards import BOARD_NAMES, find_board
from hd44780_hdl.video.dvi import LANES, Gearbox
from tests.fpga.desk.chips import design_for
from tests.hdl.test_clock_crossing import Structure


class BoardStructure(Structure):
    """Paths start at registers, and at the makers' cells: the pads and the PLL."""

    def __init__(self, board, design):
        top = Top(board=board, design=design)
        top.platform.prepare(top)
        self.netlist = netlist = _ir.build_netlist(top.platform._design)
        self._clocks = {
            value[0]: domain
            for signal, value in netlist.signals.items()
            for domain in top.clocks
            if signal.name == clock_net(domain)
        }

    def name(self, index):
        cell = self.netlist.cells[index]
        module = self.netlist.modules[cell.module_idx]
        path = [part.partition("$")[0] for part in module.name[1:]]
        if isinstance(cell, _nir.Instance):
            return path[0] if path else cell.name
        output = _nir.Net.from_cell(index, 0)
        names = [s.name for s in module.signal_names if output in self.netlist.signals[s][:1]]
        return ".".join([*path, *sorted(filter(None, names), key=len)[:1]])

    @functools.cache  # noqa: B019
    def _sources_of(self, net):
        cell = self.netlist.cells[net.cell]
        if net in self._clocks:
            return {self._clocks[net]}
        if hasattr(cell, "clk") or isinstance(cell, _nir.Instance):
            return {self.name(net.cell)}
        return self.sources(cell.input_nets())


# Each crossing that is allowed: the source, and the register that it reaches.
SYNCHRONISED = [
    (r"pll", r"\w+_reset\.(stage\d|\w*rst)"),
    (r"\w+_pad", r"module\..*\.filter\.sample0"),
    (r"module\.controller\d\.(timing|segments)\.\w+", r"screen\..*\.pins_cdc\.stage0"),
    (r"module\.catcher\d\.strobe_cdc\.\w+", r"module\.catcher\d\.strobe_cdc\.ff_sync\.stage0"),
    (r"sync_reset\.\w+", r"gearbox\.start_cdc\.stage0"),
]
HELD_STILL = [
    # until the next latch, and read only once the synchroniser has shown this one
    (r"module\.controller\d\.commons\.com", r"screen\.finder\.store\d\.(last_)?row"),
    (r"module\.controller\d\.segments\.seg", r"screen\.finder\.store\d\.own_dot"),
    # until the next strobe, likewise
    (r"module\.catcher\d\.held", r"module\.queue\d.*"),
    # as the last test here shows
    (r"screen\.dvi\.\w+\.symbol", r"gearbox\.unsent\d"),
]
# E's own domain, whose rules are in tests/hdl/test_clock_crossing.py.
_BUS = r"module\.controller\d\.bus\."
ROUND_E = [
    (rf"\w+_pad|{_BUS}(acknowledge|resetting)", rf"{_BUS}register\..*"),
    (rf"{_BUS}register\.request", rf"{_BUS}request_cdc\.stage0"),
    (rf"{_BUS}register\.transfer.*", r"module\.controller\d\..*"),
]


def unexpected_crossings(structure, allowed):
    registers = list(structure.registers())
    crossings = {
        pair for clock in {each[1] for each in registers} for pair in structure.crossings(clock)
    }
    return sorted(
        pair
        for pair in crossings
        if not any(all(map(re.fullmatch, patterns, pair)) for patterns in allowed)
    )


@pytest.mark.parametrize(
    ("build", "bus"),
    [("replacement", "filtered"), ("replacement", "async"), ("listen", ""), ("demo", "")],
)
@pytest.mark.parametrize("name", BOARD_NAMES)
def test_each_crossing_is_synchronised_or_held_still(name, build, bus):
    module = "40x4" if name == "icebreaker" else "20x2"
    structure = BoardStructure(find_board(name), design_for(build, module, bus=bus))
    allowed = SYNCHRONISED + HELD_STILL + (ROUND_E if bus == "async" else [])
    assert unexpected_crossings(structure, allowed) == []

    registers = list(structure.registers())
    first_stages = [each for each, _, _ in registers if each.endswith(".stage0")]
    assert any("pins_cdc" in stage for stage in first_stages)
    for stage in first_stages:
        (second,) = (each for each, _, sources in registers if stage in sources)
        assert second.rpartition(".")[0] == stage.rpartition(".")[0]


def test_a_panel_adds_no_crossing():
    design = design_for("replacement", "16x2", panel="st7789")
    structure = BoardStructure(find_board("tang-nano-9k"), design)
    assert unexpected_crossings(structure, SYNCHRONISED + HELD_STILL) == []


@pytest.mark.parametrize("name", ["icestick", "tang-nano-9k", "ulx3s"])
def test_reset_lasts_until_the_pll_has_locked(name):
    structure = BoardStructure(find_board(name), design_for("replacement", "8x1"))
    cells = structure.netlist.cells
    resets = [
        cells[cell.arst.cell]
        for index, cell in enumerate(cells)
        if isinstance(cell, _nir.FlipFlop) and structure.name(index).endswith("_reset.stage0")
    ]
    assert len(resets) == 2
    for gate in resets:
        ((lock,), *others) = gate.inputs
        assert (gate.operator, others) == ("~", [])
        assert cells[lock.cell].ports_o["LOCK"] == (lock.bit, 1)


@pytest.mark.parametrize("phase", [0.01, 0.3, 0.6, 0.99])
def test_the_gearbox_takes_symbols_far_from_the_pixel_clocks_edge(phase):
    """Here they are rubbish for one and a half serial clocks on each side of it."""
    m = Module()
    m.domains.sync = pixels = ClockDomain()
    m.domains.serial = ClockDomain(reset_less=True)
    m.submodules.gearbox = gearbox = Gearbox()
    symbols, bits = [0b1011001110, 0b0100110001, 0b1111100000], []

    async def send(context):
        context.set(pixels.rst, 1)
        await context.tick()
        await context.tick()
        context.set(pixels.rst, 0)
        for symbol in symbols:
            for level, clocks in ((0, 1.5), (symbol, 2), (0, 1.5)):
                context.set(gearbox.symbols, [level] * LANES)
                await context.delay(clocks * 1e-6)
        await context.tick().repeat(2)

    async def receive(context):
        async for _, _, pair in context.tick("serial").sample(gearbox.pairs[0]):
            bits.append(f"{pair:02b}"[::-1])

    simulator = Simulator(m)
    simulator.add_clock(5e-6, phase=1e-6)
    simulator.add_clock(1e-6, phase=phase * 1e-6, domain="serial")
    simulator.add_testbench(send)
    simulator.add_process(receive)
    simulator.run()
    assert "".join(f"{symbol:010b}"[::-1] for symbol in symbols) in "".join(bits)
