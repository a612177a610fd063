"""`hd44780 verilog`: its header, Verilator's lint, and four-state simulation in Icarus."""

import functools
import os
import random
import re
import subprocess
import sys

import pytest

from hd44780_fonts import load_font
from hd44780_sim.cli.main import main
from hd44780_sim.cli.verilog import export
from hd44780_sim.toolchain.programs import run_program
from hd44780_sim.toolchain.simulators import find_icarus, find_verilator

SLOW_CLOCK = ("--clock", "1MHz")


exported = functools.cache(export)


def header(verilog):
    return re.sub(" +", " ", verilog[: verilog.index("\n\n")])


def ports_of(verilog, module):
    return re.findall(r"(\w+),?\n", re.search(rf"(?s)module {module} \((.*?)\);", verilog)[1])


def lint(folder, verilog):
    (folder / "any name.v").write_text(verilog)
    command = [find_verilator(), "--lint-only", "-Wall", "--default-language", "1364-2005"]
    command += ["--timing"] * ("test bench" in verilog)
    assert "%" not in run_program([*command, "any name.v"], cwd=folder)


def test_it_needs_no_other_program_and_writes_to_standard_output():
    command = [sys.executable, "-m", "hd44780_sim", "verilog"]
    verilog = subprocess.check_output(command, env=os.environ | {"PATH": ""}, text=True)
    ports = "clk, rst, e, rs, rw, db_i, db_o, db_oe, com, seg, m, cl1, cl2, d"
    assert ", ".join(ports_of(verilog, "hd44780")) == ports
    assert "create_clock -name clk -period 83.333 [get_ports clk]" in header(verilog)


def test_the_header_states_the_parameters_and_both_clocks():
    options = "--module 40x4 --chip st7066u --font a02 --osc 190kHz --clock 50MHz"
    text = header(exported(*options.split()))
    for line in (
        *("chip st7066u", "font a02", "clock 50 MHz", "oscillator 190 kHz", "two instances"),
        "luma.lcd",
        "create_clock -name clk -period 20.000 [get_ports clk]",
        "create_clock -name e -period 1200.000 [get_ports e]",
        "set_clock_groups -asynchronous",
        "set_frequency clk 50\n",
    ):
        assert line in text


def test_with_the_synchronous_bus_e_is_no_clock():
    verilog = exported("--bus", "sync", *SLOW_CLOCK)
    assert "get_ports e" not in verilog and "negedge" not in verilog
    assert "two instances" not in verilog


@pytest.mark.parametrize(
    "option",
    [
        *("--chip ks0066u", "--font cyrillic", "--osc 250kHz", "--module FDCC1602D"),
        *("--wake 4", "--quick-start", "--random-memory 0"),
    ],
)
def test_each_option_reaches_the_logic(option):
    plain, changed = exported(*SLOW_CLOCK), exported(*SLOW_CLOCK, *option.split())
    assert plain.partition("\n\n")[2] != changed.partition("\n\n")[2]


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--clock 540kHz --chip splc780d",
        "--bus sync --clock 1MHz",
        "--module 40x4 --chip st7066u --font a02 --osc 190kHz --clock 50MHz",
        "--bus filtered --wake 8 --random-memory 7 --ready --name lcd",
        "--block module --module 40x4",
        "--target asic --bus filtered --text-port --clock-enable --module 20x4",
        "--text-port --clock-enable --module 16x1",
        "--block wishbone --module 40x4",
        "--block extension",
        "--block vga",
        "--block video",
        "--block video --module 8x1",
        "--block video --module 40x4 --screen 1920x1080",
    ],
)
def test_verilator_has_no_warning(options, tmp_path):
    lint(tmp_path, exported(*options.split()))


def test_a_fonts_name_stays_in_its_comment(tmp_path):
    font = tmp_path / "é\nmodule `x\\"
    font.write_bytes(bytes(row % 31 if row % 16 < 11 else 0 for row in range(4096)))
    verilog = exported("--font", str(font))
    assert all(line.startswith("//") for line in header(verilog).splitlines())
    assert load_font(str(font)).name not in verilog and verilog.isascii()
    lint(tmp_path, verilog)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--clock 500kHz", "at least twice the oscillator's 270000 Hz, not 500000 Hz"),
        ("--bus filtered --clock 12MHz", "37.5"),
        ("--block module --clock 12MHz", "has its own clock"),
        (
            "--block vga --wake 4",
            "--block vga has no use for --wake; it is for --block controller, m",
        ),
        ("--block module --ready", "no use for --ready; it is for --block controller"),
        ("--block module --target asic", "no use for --target"),
        ("--block wishbone --wake 4", "must be 8 or None, not 4"),
        ("--target asic --random-memory 1", "cannot start with random memory"),
        ("--module 16x9", "no 16x9 character module"),
        ("--block video --screen 64x48", "too few for a 16x2"),
    ],
)
def test_a_refusal_names_its_cause_and_keeps_the_old_file(options, message, tmp_path, capsys):
    (output := tmp_path / "lcd.v").write_text("old")
    assert main(["verilog", *options.split(), "-o", str(output)]) == 2
    assert message in capsys.readouterr().err and output.read_text() == "old"


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--osc", "270", "not 270 Hz"),
        *(
            ("--name", name, "cannot name a Verilog")
            for name in ("logic", "2x16", "my lcd", "é", "")
        ),
        ("--name", "x" * 65, "past the limit of 64"),
    ],
)
def test_a_bad_value_is_refused(option, value, message, capsys):
    with pytest.raises(SystemExit):
        main(["verilog", option, value])
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "more"),
    [
        ("--ready", "ready"),
        ("--clock-enable --text-port", "text_row text_column text_code text_changed clk_en"),
        ("--target asic", ""),
    ],
)
def test_further_ports_come_after_the_others(options, more):
    verilog = exported(*options.split())
    assert ports_of(verilog, "hd44780") == ports_of(exported(), "hd44780") + more.split()
    assert all(port in header(verilog) for port in more.split())


@pytest.mark.parametrize("block", ["controller --text-port --clock-enable", "wishbone"])
def test_an_asic_has_no_initial_value_and_every_signal_has_a_name(block):
    verilog = exported("--target", "asic", "--block", *block.split())
    assert "initial" not in verilog and not re.search(r"reg [^;(\n]*=", verilog)
    assert not re.search(r"\\|\bsignal(_\d+)?\b[; ]", re.sub("//.*", "", verilog))


@pytest.mark.parametrize(("font", "block"), [("hebrew", "controller"), ("japanese", "module")])
def test_the_font_is_credited(font, block):
    text = header(exported("--font", font, "--block", block))
    credits = load_font(font).credits
    assert credits and all(line in text for line in credits)
    assert ("luma" in text) == ("luma" in "".join(credits))


PAIR = """
module pair (input wire clk, e, output wire [1:0] d);
  left first (.clk(clk), .rst(1'b0), .e(e), .rs(e), .rw(e), .db_i(8'd0), .d(d[0]));
  right second (.clk(clk), .rst(1'b0), .e(e), .rs(e), .rw(e), .db_i(8'd0), .d(d[1]));
endmodule
"""


@pytest.mark.parametrize("timescale", ["`timescale 1ns / 1ps", "`timescale 10us / 1us", ""])
@pytest.mark.parametrize("order", [1, -1])
def test_two_exports_sit_in_one_project_without_a_warning(timescale, order, tmp_path):
    files = {"pair.v": f"{timescale}\n`default_nettype none{PAIR}"}
    files |= {f"{name}.v": exported("--name", name) for name in ("left", "right")}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    names, flags = list(files)[::order], [] if timescale else ["-DHD44780_NO_TIMESCALE"]
    assert not run_program([find_icarus(), "-Wall", "-Wno-portbind", *flags, *names], cwd=tmp_path)
    verilator = [find_verilator(), "--lint-only", "-Wall", "-Wno-PINMISSING"]
    assert "%" not in run_program([*verilator, *names], cwd=tmp_path)


# Times are nanoseconds. The outputs are examined whenever one changes, and at the start.
BENCH = """
module bench;
  START
  reg rs = 0, rw = 0, lit = 0;
  reg [7:0] db = 8'hFF, answer;
  wire [7:0] db_o;
  wire [15:0] com;
  wire [39:0] seg;
  wire db_oe, m, cl1, cl2, d;
  hd44780 lcd(clk, 1'b0, e, rs, rw, db, db_o, db_oe, com, seg, m, cl1, cl2, d);
  always #500 clk = clk !== 1;

  wire [68:0] outputs = {db_o, db_oe, com, seg, m, cl1, cl2, d};
  initial #1 forever begin
    if (^outputs === 1'bx) begin $display("X at %0t: %b", $time, outputs); $finish; end
    if (seg != 0) lit = 1;
    @(outputs);
  end

  task strobe(input select, input read, input [7:0] value, input integer rest);
    begin
      rs = select; rw = read; db = value;
      #100 e = 1;
      #2000 answer = db_o; e = 0;
      #(rest);
    end
  endtask

  initial begin
    #3000 e = 0;
    #10100000 strobe(0, 0, 8'h0F, 50000);
    strobe(1, 0, "H", 50000);
    strobe(0, 0, 8'h80, 50000);
    strobe(1, 1, 8'hFF, 50000);
    $display("read %c", answer);
    #1000000 TRAFFIC
    $display("lit %b", lit);
    $finish;
  end
endmodule
"""
STARTS = {
    "declared low": "reg clk = 0, e = 0;",
    "declared high": "reg clk = 1, e = 1;",
    "low in a block": "reg clk, e; initial begin clk = 0; e = 0; end",
    "high in a block": "reg clk, e; initial begin clk <= 1; e <= 1; end",
    "high then low": "reg clk = 0, e = 1; initial begin clk = 1; e = 0; end",
    "unknown at first": "reg clk, e;",
}


def rude_traffic(seed, strobes):
    chance = random.Random(seed)
    return "\n".join(
        f"strobe({chance.randrange(2)}, {int(chance.random() < 0.3)}, "
        f"{chance.randrange(1 << chance.randint(3, 8))}, {chance.choice([2000, 45000, 45000])});"
        for _ in range(strobes)
    )


def simulate(folder, standard, *sources):
    for number, source in enumerate(sources):
        (folder / f"{number}.v").write_text(source)
    files = [f"{number}.v" for number in range(len(sources))]
    run_program([find_icarus(), f"-g{standard}", "-o", "bench", *files], cwd=folder)
    output = run_program([find_icarus().with_name("vvp"), "-n", "bench"], cwd=folder)
    return [line for line in output.splitlines() if "$finish" not in line]


@pytest.mark.parametrize("standard", [2005, 2012])
@pytest.mark.parametrize(
    ("start", "bus"), [*((start, "async") for start in STARTS), ("declared high", "sync")]
)
def test_icarus_shows_no_x_with_rst_tied_low(start, bus, standard, tmp_path):
    traffic = rude_traffic(f"{start}{standard}", 200)
    bench = "`timescale 1ns/1ps" + BENCH.replace("START", STARTS[start]).replace("TRAFFIC", traffic)
    design = exported("--bus", bus, *SLOW_CLOCK)
    sources = (design, bench) if standard == 2005 else (bench, design)
    assert simulate(tmp_path, standard, *sources) == ["read H", "lit 1"]


COMPANIONS = """
module bench;
  reg clk = 1;
  always #1 clk = ~clk;
  wire [39:0] seg, more;
  wire [15:0] com;
  wire [11:0] x, y;
  wire [23:0] colour;
  wire cl1, cl2, d, d_o, hsync_n, vsync_n, visible, on_glass;
  hd44780 lcd(clk, 1'b0, 1'b0, 1'b0, 1'b0, 8'b0, , , com, seg, , cl1, cl2, d);
  hd44780_extension extension(clk, 1'b0, cl1, cl2, d, d_o, more);
  hd44780_vga vga(clk, 1'b0, x, y, hsync_n, vsync_n, visible);
  hd44780_video video(
    clk, 1'b0, com, seg, cl1, cl2, d, x, y + 12'd240, colour[7:0], colour[15:8], colour[23:16],
    on_glass);
  integer glass = 0, unknown = 0;
  always @(negedge clk) begin
    glass = glass + on_glass;
    unknown = unknown + (^{more, d_o, x, y, hsync_n, vsync_n, visible, colour} === 1'bx);
  end
  initial #8000 begin $display("%0d %0d", glass > 2500, unknown); $finish; end
endmodule
"""


def test_the_four_files_go_together_with_no_x(tmp_path):
    blocks = [exported("--block", block) for block in ("extension", "vga", "video")]
    assert simulate(tmp_path, 2005, exported(*SLOW_CLOCK), *blocks, COMPANIONS) == ["1 0"]
