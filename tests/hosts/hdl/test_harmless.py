"""A run of a driver loses no file, leaves nothing running, and tells what the driver really got."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

ROM = """
    module top #(parameter NAME = "words") (input clk_1mhz, output rs, e, output [7:0] db);
        wire clk = clk_1mhz, held = 0;
        `include "stepper.vh"
        reg [7:0] rom [0:1];
        initial $readmemh({NAME, ".rom"}, rom);
        pass u(is_data ? rom[step[0]] : code, db);
        assign {rs, e} = {is_data, strobe};
    endmodule
"""
PASS = "module pass(input [7:0] a, output [7:0] y); assign y = a; endmodule"


def test_a_missing_memory_file_is_the_error(program, run_file, stepper):
    outcome = run_file(program(ROM, PASS, name="top.v"))
    assert outcome.status == 2 and "from words.rom, and there is no such file" in outcome.printed


@pytest.mark.parametrize("name", ["stepper.vh", "pass.v", "words.rom", "pins.xdc"])
def test_no_output_replaces_a_file_that_is_read(program, run_file, stepper, tmp_path, name):
    program(PASS, name="pass.v")
    program("48 69", name="words.rom")
    program("create_clock -period 1000 [get_ports clk_1mhz]", name="pins.xdc")
    top, before = program(ROM, name="top.v"), (tmp_path / name).read_bytes()
    outcome = run_file(top, "--vcd", str(tmp_path / name))
    assert outcome.status == 2 and "that file is an input" in outcome.printed
    assert (tmp_path / name).read_bytes() == before
    assert run_file(top).text[0] == "Hi"


VHDL = """
    use std.textio.all;
    entity top is port (clk_1khz : in bit; rs, e : out bit; db : out bit_vector(7 downto 0)); end;
    architecture a of top is
      signal n : integer range 0 to 255 := 0;
      signal ring : bit;
      {declarations}
    begin
      n <= n + 1 when clk_1khz'event and clk_1khz = '1' and n < 200;
      rs <= ring;
      e <= '1' when n mod 8 = 2 and n > 20 else '0';
      {statements}
    end;
"""


@pytest.mark.usefixtures("ghdl")
def test_a_file_that_vhdl_reads_is_needed_and_protected(program, run_file, tmp_path):
    loader = """impure function first return bit_vector is
        file words : text open read_mode is "words.txt";
        variable row : line; variable word : bit_vector(7 downto 0);
      begin readline(words, row); read(row, word); return word; end;
      constant word : bit_vector(7 downto 0) := first;"""
    top = program(VHDL.format(declarations=loader, statements="db <= word;"), name="top.vhd")
    outcome = run_file(top, "--at", "50ms")
    assert outcome.status == 2 and re.search(r"cannot open .*words\.txt", outcome.printed)
    words = program("00111000\n", name="words.txt")
    assert "is an input" in run_file(top, "--at", "50ms", "--vcd", str(words)).printed
    assert run_file(top, "--at", "50ms").status == 0


ENDLESS = """
    module top(input clk_1mhz, output reg rs = 0, e = 0, output reg [7:0] db = 0);
        reg [15:0] t = 0, rest;
        always @(posedge clk_1mhz) begin
            t <= t + 1;
            if (t == 20000) for (rest = t + 1; rest != 0; rest = rest - 2) db = db + 1;
        end
    endmodule
"""


@pytest.mark.slow
def test_a_verilog_loop_that_takes_no_time_ends_the_run(program, run_file):
    outcome = run_file(program(ENDLESS, name="top.v"), "--at", "100ms")
    assert outcome.status == 2 and re.search(r"time has stopped.*top\.v:6", outcome.printed)


def test_logic_that_never_settles_ends_the_run(program, run_file):
    text = """module top(input clk_1mhz, output rs, e, output [7:0] db);
        reg [7:0] t = 0; always @(posedge clk_1mhz) t <= t + 1;
        assign {rs, e, db} = {1'b0, t[7] & !e, t}; endmodule"""
    outcome = run_file(program(text, name="top.v"))
    assert outcome.status == 2 and "never settles" in outcome.printed


@pytest.mark.slow
@pytest.mark.usefixtures("ghdl")
@pytest.mark.parametrize(
    "statements",
    [
        "ring <= not ring when n > 30;",
        "process (n) variable v : integer; begin v := n;\n"
        "while v > 30 loop v := 31 + v mod 2; end loop; end process;",
    ],
)
def test_a_vhdl_loop_that_takes_no_time_ends_the_run(program, run_file, statements):
    text = VHDL.format(declarations="", statements=f'db <= x"38"; {statements}')
    outcome = run_file(program(text, name="top.vhd"), "--at", "100ms")
    assert outcome.status == 2 and "time has stopped" in outcome.printed


def soon(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return found


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_no_simulator_outlives_a_killed_command(program, number):
    command = [sys.executable, "-m", "hd44780_sim", "run", program(ENDLESS, name="top.v")]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as run:

        def looping():
            with suppress(psutil.Error):
                children = psutil.Process(run.pid).children()
                return [c for c in children if c.name() == "bench" and c.cpu_times().user > 0.1]

        (bench,) = soon(looping)
        os.kill(run.pid, number)
    assert soon(lambda: not bench.is_running() or bench.status() == psutil.STATUS_ZOMBIE, 20)


@pytest.mark.parametrize("clock", ["1MHz", "770kHz", "3.3MHz"])
def test_the_reads_are_what_the_driver_sampled(program, run_file, examples, tmp_path, clock):
    samples = tmp_path / "samples"
    text = (
        (examples / "hdl/hello.v")
        .read_text()
        .replace(
            "endmodule",
            f"""integer file; initial file = $fopen("{samples}", "a");
        always @(posedge clk) if (lcd_e && lcd_rw) begin
            $fdisplay(file, "%0d", lcd_data); $fflush(file);
        end
        endmodule""",
        )
    )
    options = "--set", "CLOCK_HZ=1000000", "--clock", clock, "--at", "40ms"
    outcome = run_file(program(text, name="hello.v"), *options)
    sampled = [int(word) for word in samples.read_text().split()]
    reads = outcome.report["reads"][1:]  # trial runs add their own samples, up to the first read
    assert reads == sampled[-len(reads) :]
    assert sum(byte < 0x80 for byte in outcome.report["reads"]) == 37


@pytest.mark.parametrize("ports", ["rs, rw, e", "pa, pb, pc"])
def test_a_driver_that_samples_early_in_the_pulse_is_logged_as_it_saw(
    program, run_file, tmp_path, ports
):
    """E is high for 12 µs, so BF often falls after the driver has looked."""
    samples, (rs, rw, e) = tmp_path / "samples", ports.split(", ")
    text = f"""module top(input clk_1mhz, output reg {ports}, inout [7:0] bus);
        reg [3:0] t = 0, n = 0;
        reg busy = 1;
        wire [95:0] words = {{32'h380C0601, "Polling!"}};
        assign bus = {rw} ? 8'bz : words[8 * (11 - n) +: 8];
        integer file; initial file = $fopen("{samples}", "a");
        always @(posedge clk_1mhz) if (n < 12) begin
            t <= t + 1;
            if (t == 0) {{{rw}, {rs}}} <= {{busy, !busy && n > 3}};
            if (t == 1 || t == 13) {e} <= t == 1;
            if (t == 4) busy <= !{rw} || bus[7];
            if (t == 4 && {rw}) begin $fdisplay(file, "%0d", bus); $fflush(file); end
            if (t == 15 && !{rw}) n <= n + 1;
        end
    endmodule"""
    outcome = run_file(program(text, name="top.v"))
    reads = outcome.report["reads"]
    assert outcome.text[0] == "Polling!" and sum(byte < 0x80 for byte in reads) == 12
    sampled = [int(word) for word in samples.read_text().split()]
    assert [byte >> 7 for byte in reads[-99:]] == [byte >> 7 for byte in sampled[-99:]]
