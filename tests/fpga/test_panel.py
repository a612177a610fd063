"""The panel driver: against the model under cocotb, and what it makes of each module."""

import gc
import re

import pytest

from cocotb_tests.simulator import build_bench
from hd44780_hdl.panel.driver import PanelDriver
from hd44780_hdl.panel.tables import PANELS
from hd44780_parts import MODULES
from hd44780_sim.cli.main import main
from tests.fpga.panels.lockstep import CASES, sources
from tests.fpga.test_verilog import exported, header, lint, ports_of


@pytest.fixture(scope="module")
def cases(request):
    """Those that pytest was asked for, which makes a run of one case quicker to build."""
    items = request.session.items
    return [item.callspec.params["case"] for item in items if "cases" in item.fixturenames]


@pytest.fixture(scope="module")
def bench(cases):
    options = ("--no-public-flat-rw", "-Wno-fatal", "-Wno-lint")
    return build_bench(
        sources([CASES[case] for case in cases]), "bench", simulator="verilator", build_args=options
    )


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_pixel_is_the_models(bench, cases, case, tmp_path):
    bench.run(
        "tests.fpga.panels.lockstep",
        tmp_path,
        plusargs=[f"+case={cases.index(case)}"],
        extra_env={"CASE": case, "COCOTB_REWRITE_ASSERTION_FILES": "lockstep.py"},
    )


# The other panels take every listed module.
TOO_LARGE = {
    "ssd1306": {"24x2", "40x2", "40x4"},
    "ssd1306-128x32": {"24x2", "40x2", "40x4", "16x4", "20x4"},
}


@pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")
@pytest.mark.parametrize("panel", PANELS)
def test_each_module_gets_30_frames_a_second_or_is_refused_by_name(panel):
    for module in MODULES.values():
        if f"{module.columns}x{module.rows}" in TOO_LARGE.get(panel, ()):
            with pytest.raises(ValueError, match=f"a {module.name} does not fit the {panel}: "):
                PanelDriver(panel=panel, module=module, clock_hz=12e6)
        else:
            for clock_hz in (12e6, 25e6, 27e6, 51e6):
                assert (
                    PanelDriver(panel=panel, module=module, clock_hz=clock_hz).frames_a_second >= 30
                )
    gc.collect()


@pytest.mark.parametrize(
    ("words", "line"),
    [
        ("--panel ssd1322", "picture 3x3 pixels a dot"),
        ("--panel st7789 --module 8x2", "picture 4x4 pixels a dot"),
        ("--panel st7789 --module 8x2 --clock 27MHz", "picture 5x5 pixels a dot"),
        ("--panel SSD1306-128x64 --bus filtered", "SPI clock 8 MHz"),
    ],
)
def test_the_export_is_clean_verilog_that_follows_the_source(words, line, tmp_path):
    verilog = exported("--block", "panel", *words.split())
    assert line in header(verilog) and "bits_left" in verilog
    assert not re.search(r"port\$|(reg|wire) .*\b(signal|like)(_\w+)?[;,]", verilog)
    ports = "clk rst com seg cl1 cl2 d sck mosi dc cs_n res_n"
    assert ports_of(verilog, "hd44780_panel") == ports.split()
    lint(tmp_path, verilog)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "no panel was named; add --panel with ssd1306, "),
        ("--panel ssd1309", "there is no panel 'ssd1309'; choose ssd1306, "),
        (
            "--panel ssd1306 --module 40x2",
            "needs 239x17 pixels, and that panel has 128x64. It fits the ssd1322, ",
        ),
        ("--panel ssd1322 --module 80x1", "No panel that is known has enough."),
        ("--panel ssd1306 --clock 1MHz", "3000000 Hz or more, not 1000000 Hz"),
        ("--panel st7789 --module 40x4 --clock 3MHz", "a 40x4 only 14 times a second"),
    ],
)
def test_a_refusal_names_the_cause(words, message, capsys):
    assert main(["verilog", "--block", "panel", *words.split()]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out
