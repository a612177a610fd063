"""The cocotb test: one host writes to the design and the model, while a monitor watches the SPI.

Every pixel of every frame must be what the model's glass showed as that pixel was sent.
"""

import os
import random
from array import array
from pathlib import Path
from typing import NamedTuple

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import Timer

from hd44780_fonts import load_font
from hd44780_hdl import Controller
from hd44780_hdl.panel.driver import PanelDriver
from hd44780_hdl.tap import Tap
from hd44780_hdl.verilog import convert
from hd44780_parts import find_module
from hd44780_sim.common.engine import EngineConfig
from hd44780_sim.common.pins import E2, RS, E
from hd44780_sim.common.units import MS, SECOND
from hd44780_sim.glass.drivers import Drivers
from hd44780_sim.model import ModelEngine

from .grid import Grid, painted
from .monitors import monitor_for

BLINK = 204_800  # ticks for which the cursor's place is dark, and then shown
SCAN = 8_800  # ticks in the longest frame of the controller
STROBE = 20  # clocks of E high, and of E low
TAP_DELAY = 10  # clocks for which a strobe is in the tap's filter and queue


class Case(NamedTuple):
    """The controller has a tick in every clock, so that the cursor blinks soon."""

    panel: str
    module: str
    megahertz: float
    grid: Grid
    shown_by: int  # milliseconds
    upside_down: bool = False
    is_tap: bool = False

    @property
    def clock_hz(self):
        return round(self.megahertz * 1e6)

    def driver(self):
        return PanelDriver(
            panel=self.panel,
            module=self.module,
            clock_hz=self.clock_hz,
            upside_down=self.upside_down,
        )


CASES = {
    "ssd1306": Case("ssd1306", "20x4", 25, Grid((1, 1), (1, 1), (6, 9)), 16),
    "ssd1306-128x32": Case(
        "ssd1306-128x32", "8x1-tall", 50, Grid((2, 2), (2, 2), (12, 24)), 15, True
    ),
    "ssd1322": Case("ssd1322", "40x4", 3, Grid((1, 1), (1, 1), (6, 9)), 400),
    "st7789": Case("st7789", "8x1", 6, Grid((4, 4), (3, 3), (24, 36)), 320),
    "tap": Case("ssd1306", "16x2", 37.5, Grid((1, 2), (1, 2), (6, 18)), 20, is_tap=True),
}

_TOP = """\
module bench;
  reg clk /*verilator public_flat_rw*/ = 0;
  reg [11:0] pins /*verilator public_flat_rw*/ = 0;
  integer selected, log, edges = 0;
  initial if ($value$plusargs("case=%d", selected)) log = $fopen("spi.txt");
  wire [4:0] spi [0:{last}];
  reg [5:0] seen = 32;
  always @(posedge clk) begin
    if ({{1'b0, spi[selected]}} != seen) $fwrite(log, "%0d %0d\\n", edges, spi[selected]);
    if (edges % 4096 == 0) $fflush(log);
    seen <= {{1'b0, spi[selected]}};
    edges <= edges + 1;
  end
{cases}
endmodule
"""
_CASE = """\
  wire clk{n} = clk & selected == {n};
  wire [31:0] com{n};
  wire [79:0] seg{n};
  wire [1:0] cl1{n}, cl2{n}, d{n};
  panel{n} panel{n} (.clk(clk{n}), .rst(1'b0), .com(com{n}), .seg(seg{n}), .cl1(cl1{n}),
    .cl2(cl2{n}), .d(d{n}), .sck(spi[{n}][0]), .mosi(spi[{n}][1]), .dc(spi[{n}][2]),
    .cs_n(spi[{n}][3]), .res_n(spi[{n}][4]));
"""
_CHIP = """\
  chip{n} chip{n}_{k} (.clk(clk{n}), .rst(1'b0), .e(pins[10 + {k}]), .rw(pins[9]), .rs(pins[8]),
    .db_i(pins[7:0]), .com(com{n}[16 * {k} +: 16]), .seg(seg{n}[40 * {k} +: 40]),
    .cl1(cl1{n}[{k}]), .cl2(cl2{n}[{k}]), .d(d{n}[{k}]));
"""


def sources(cases):
    """A bench with all of them in it, since Verilator's own library is most of a build."""
    files, instances = {}, ""
    for n, case in enumerate(cases):
        module = find_module(case.module)
        clocks = {"clock_hz": case.clock_hz, "osc_hz": case.clock_hz // 2}
        if case.is_tap:
            chip = Tap(module=module, width=8, **clocks)
        else:
            chip = Controller(bus="sync", wake=8, **clocks)
        files[f"chip{n}.v"] = convert(chip, name=f"chip{n}")
        files[f"panel{n}.v"] = convert(case.driver(), name=f"panel{n}")
        instances += _CASE.format(n=n)
        instances += "".join(_CHIP.format(n=n, k=k) for k in range(module.controllers))
    return files | {"bench.v": _TOP.format(last=len(cases) - 1, cases=instances)}


def _traffic(module, shown_from, end):
    """Each write's clock and pins: random glyphs, and then edits while the frames go out."""
    chance, both = random.Random(module.name), E | E2
    codes = [*range(8), *range(0x21, 0x80), 0xE7, 0xFF]
    writes = [both | 0x30 | module.two_lines << 3 | module.tall << 2, both | 0x0F, both | 0x40]
    writes += [both | RS | chance.randrange(32) for _ in range(64)] + [both | 0x80]
    writes += [enable | RS | chance.choice(codes) for enable in (E, E2) for _ in range(80)]
    yield from zip(range(2000, shown_from, 100), writes, strict=False)
    for clock in range(shown_from, end - BLINK // 2, 7010):
        row, column = chance.randrange(module.rows), chance.randrange(module.columns - 1)
        enable = (E, E2)[module.place(row, column).controller]
        yield clock, enable | 0x80 | module.address(row, column)
        yield clock + 100, enable | RS | chance.choice(codes)
        if chance.random() < 0.1:
            yield clock + 200, both | chance.choice((0x18, 0x1C))
            yield clock + 300, enable | 0x80 | module.address(row, column)


class _Glass:
    """What each dot of a module showed at each clock, from the models' pins."""

    def __init__(self, module, scans):
        self._module, self._rows = module, {}
        for controller, words in enumerate(scans):
            clock = 0
            for scan in Drivers(400).feed(words):
                for drive in scan:
                    history = self._rows.setdefault((controller, drive.com), [(-SECOND, 0)])
                    history.append((clock, drive.seg))
                    clock += drive.clocks
        self._rows = {key: tuple(zip(*history, strict=True)) for key, history in self._rows.items()}

    def lit(self, rows, columns, clocks):
        lit = np.zeros(clocks.shape, bool)
        for y in np.flatnonzero(rows >= 0):
            row, down = divmod(int(rows[y]), self._module.dot_rows)
            controller, line, first = self._module.place(row, 0)
            times, segs = self._rows[controller, 1 << 8 * line + down]
            for x, at in enumerate(np.searchsorted(times, clocks[y], "right").tolist()):
                lit[y, x] = segs[at - 1] >> 5 * first + max(int(columns[x]), 0) & 1
        return lit


def _judge(case, monitor, glass):
    module, period = find_module(case.module), SECOND / case.clock_hz
    unseen, *frames = monitor.frames
    assert not monitor.breaches and len(frames) >= 2
    assert not unseen.picture.any(), "it was switched on before its RAM was filled"
    assert frames[0].end < (case.shown_by + 34) * MS
    rate = SECOND / max(np.diff([frame.end for frame in frames]))
    assert rate >= 30 and 1 <= rate / case.driver().frames_a_second < 1.01

    rows, columns = case.grid.dots_at(module, monitor.size)
    if case.upside_down:
        rows, columns = (np.where(axis < 0, -1, axis.max() - axis) for axis in (rows, columns))
    in_colour = unseen.picture.ndim == 3
    # A row takes a clock a dot to be copied, and a pixel waits for those before it to be sent.
    longest_lag = 5 * module.columns * 2 + 100
    for frame in frames:
        sent = (frame.written / period).round().astype(int)
        agrees = False
        for lag in (0, longest_lag):
            lit = glass.lit(rows, columns, sent - lag)
            same = painted(module, rows, columns, lit, in_colour) == frame.picture
            agrees |= same.all(axis=2) if in_colour else same
        assert agrees.all(), f"y and x differ at {frame.end / MS} ms: {np.argwhere(~agrees)[:5]}"
    assert len({frame.picture.tobytes() for frame in frames}) >= min(len(frames), 5)


@cocotb.test()
async def lockstep(dut):
    case = CASES[os.environ["CASE"]]
    module = find_module(case.module)
    config = EngineConfig(
        module.chip, load_font(module.font), case.clock_hz, case.clock_hz // 2, "sync", 8
    )
    models = [ModelEngine(config) for _ in range(module.controllers)]
    scans = [array("Q") for _ in models]
    shown_from = case.shown_by * case.clock_hz // 10_000 * 10
    end = shown_from + max(2 * BLINK, 3 * int(case.clock_hz / case.driver().frames_a_second))

    def run_models(until):
        for model, scan in zip(models, scans, strict=True):
            scan += model.record(until - len(scan)).scan

    now = 0
    await Timer(1)
    Clock(dut.clk, 4, impl="gpi").start(start_high=False)
    for start, pins in _traffic(module, shown_from, end):
        for clock, levels in ((start, pins), (start + STROBE, pins & ~(E | E2))):
            await Timer(4 * (clock - now))
            dut.pins.value, now = levels, clock
            run_models(clock + TAP_DELAY * case.is_tap)
            for model, enable in zip(models, (E, E2), strict=False):
                model.set_pins(levels & ~(E | E2) | E * bool(levels & enable))
    await Timer(4 * (end - now))
    run_models(end + 2 * SCAN)

    lines = Path("spi.txt").read_text().rpartition("\n")[0]
    clocks, pins = np.array(lines.split(), np.int64).reshape(-1, 2).T
    monitor = monitor_for(case.panel)
    monitor.watch((clocks * (SECOND / case.clock_hz)).round().astype(np.int64), pins)
    _judge(case, monitor, _Glass(module, scans))
