"""`hd44780 run driver.v`, from the files to the report."""

import re
import time

import pytest

PLAIN = """
    module plain(input clk, input reset, input go, output rs, output e, output [7:0] db);
        wire running = reset & go;  // so its name misleads
        wire held = !running;
        `include "stepper.vh"
        assign {rs, e, db} = {is_data, strobe, code};
    endmodule
"""


@pytest.fixture
def run_verilog(program, run_file, stepper):
    def run(text, options="--clock 1MHz"):
        return run_file(program(text, name="driver.v"), *options.split())

    return run


def notes_of(outcome):
    return "\n".join(outcome.report["notes"])


def message_of(outcome, rule):
    return next(each["message"] for each in outcome.report["findings"] if each["rule"] == rule)


@pytest.fixture
def run_hello(run_file, examples):
    settings = ("--set", "CLOCK_HZ=1000000", "--set", "GREETING=Set from outside")
    return lambda *options: run_file(
        examples / "hdl/hello.v", *settings, "--set", "message=0 to 9", *options
    )


def test_a_polling_driver_runs_with_its_settings_and_stops_by_itself(run_hello):
    outcome = run_hello()
    assert (outcome.status, outcome.text, outcome.rules) == (
        0,
        ["Set from outside", "0 to 9"],
        set(),
    )
    assert {read >> 7 for read in outcome.report["reads"]} == {0, 1}
    assert "--clock clk=1MHz --reset reset_n=low --pins rs=lcd_rs," in notes_of(outcome)
    assert "Its pins rest from" in notes_of(outcome)


def test_a_given_rate_gives_a_plain_verdict_from_the_cached_build(run_hello):
    run_hello("--at", "0s")
    outcome = run_hello("--clock", "10MHz", "--at", "30ms")
    assert outcome.status == 1 and "enable-width" in outcome.rules
    assert "guess" not in str(outcome.report) and "compiling" not in outcome.printed


def test_text_is_refused_for_a_parameter_that_is_a_number(run_hello):
    outcome = run_hello("--set", "CLOCK_HZ=50MHz")
    assert outcome.status == 2 and 'CLOCK_HZ: "50MHz" is not a number' in outcome.printed


def test_the_design_itself_answers_the_reads(run_hello, tmp_path):
    outcome = run_hello("--engine", "lockstep", "--at", "25ms", "--png", str(tmp_path / "a.png"))
    assert outcome.text[1] == "0 to 9" and outcome.report["compared"]["transfers"] > 37
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_a_driver_that_takes_the_busy_flag_too_late_is_told(run_verilog, examples):
    text = (examples / "hdl/hello.v").read_text()
    late = text.replace("3: if (!lcd_rw)", "3: if (lcd_rw) busy <= lcd_data[7]; else")
    outcome = run_verilog(late, "--set CLOCK_HZ=100000 --at 0.3s")
    assert outcome.text[0] == "" and "taking DB7 while E is low" in notes_of(outcome)


def test_a_backpack_acknowledges(run_file, examples):
    outcome = run_file(examples / "hdl/backpack.sv")
    assert (outcome.status, outcome.text[0], outcome.rules) == (0, "Hello, I2C!", set())
    elsewhere = run_file(examples / "hdl/backpack.sv", "--address", "0x3f", "--at", "40ms")
    assert elsewhere.text[0] == "" and "Nothing answered at I²C address 0x27" in notes_of(elsewhere)


def test_a_driver_that_never_strobes_is_told_the_input_that_starts_it(run_verilog):
    outcome = run_verilog(PLAIN, "--clock 1MHz --reset reset=low")
    assert (outcome.status, outcome.rules) == (2, set())
    assert "try --set go=1" in notes_of(outcome)


def test_a_misleading_reset_is_tried_the_other_way(run_verilog):
    outcome = run_verilog(PLAIN, "--clock 1MHz --press go@0s+9s")
    assert (outcome.text[0], outcome.rules) == ("OK", set())
    assert "--reset reset=low" in notes_of(outcome)
    insisted = run_verilog(PLAIN, "--clock 100kHz --press go@0s+9s --reset reset=high")
    assert insisted.text[0] == "" and insisted.status == 2


def test_a_guessed_rate_never_blames_plainly_and_the_rate_it_offers_is_right(run_verilog):
    outcome = run_verilog(PLAIN, "--press go@0s+9s --at 30ms")
    assert {"enable-width", "power-on"} <= outcome.rules
    assert all("is only a guess" in each["message"] for each in outcome.report["findings"])
    # E is high for one clock, and needs 230 ns.
    assert message_of(outcome, "enable-width").endswith("would be right at 4.3 MHz or less.")
    assert run_verilog(PLAIN, "--press go@0s+9s --at 30ms --clock 4.3MHz").status == 0
    assert run_verilog(PLAIN, "--press go@0s+9s --at 30ms --clock 4.4MHz").status == 1


def test_a_driver_that_counts_on_the_time_to_load_is_warned_and_still_shown(run_verilog):
    outcome = run_verilog(PLAIN, "--press go@0s+9s --clock 4MHz --at 40ms")
    assert (outcome.status, outcome.text[0]) == (0, "OK")
    assert "came 4.203 ms after the driver started" in message_of(outcome, "power-on")


def test_idle_clocks_cost_python_nothing(run_verilog):
    """Its counter never rests, so all 20 million clocks are run. Python would need a minute."""
    text = PLAIN.replace("= {is_data,", "= {is_data || &age,").replace(
        "wire held", "reg [39:0] age = 0; always @(posedge clk) age <= age + 1; wire held"
    )
    options = "--clock 1MHz --set go=1 --reset reset=low --at"
    costs = []
    for at in ("0.1s", "20s"):
        began = time.process_time()
        outcome = run_verilog(text, f"{options} {at}")
        costs.append(time.process_time() - began)
        assert outcome.text[0] == "OK" and "rest from" not in notes_of(outcome)
    assert costs[1] < 10 * costs[0] + 1


def test_what_only_synthesis_tools_take(run_verilog, tmp_path):
    """In files as Windows saves them, one of which is not named."""
    (tmp_path / "my rom.hex").write_text("4F\n4B\n")
    (tmp_path / "other.v").write_text(
        "// café\r\nmodule final(input clk, output reg rs, rw, e, output reg [7:0] bit);\r\n"
        'wire held = 0;\r\n`include "stepper.vh"\r\n'
        'reg [7:0] rom [0:1]; initial $readmemh("C:/work/my rom.hex", rom);\r\n'
        "task choose(input given, output reg level); level <= given; endtask\r\n"
        "always begin choose(is_data && step != 12, rs); end\r\n"
        "wire [15:0] both = {rom[1], rom[0]}; wire at = step[0];\r\n"
        "always @(posedge clk) begin rw <= step == 12; e <= #1 strobe || (rw && us == 10);\r\n"
        "if (step == 12) bit <= 8'hzz;\r\n"
        "else bit[7:0] <= step <= 7 ? code : both[at*8+7:at*8]; end\r\n"
        "endmodule\r\nmodule middle(input c, output a, b, e, inout [7:0] d);\r\n"
        "final(c, a, b, e, d); endmodule",
        encoding="utf-16",
    )
    outcome = run_verilog(
        """
        module bench; reg clk = 0; always #5 clk = ~clk; initial @(clk) $finish; endmodule
        module top(input clk, output LCD_RS, LCD_RW, LCD_EN, inout [7:0] LCD_DATA);
            middle m(clk, LCD_RS, LCD_RW, LCD_EN, LCD_DATA);
        endmodule
        """
    )
    assert outcome.status == 0, outcome.printed
    assert (outcome.text[0], outcome.rules, outcome.report["reads"]) == ("OK", set(), [2])
    assert "Also read" in notes_of(outcome)


def test_a_reset_that_is_active_from_the_start_needs_no_edge(run_verilog):
    """Its clock stands still until the reset is over, so only the level can have reset it."""
    outcome = run_verilog(
        """
        module top(input clk, output rs, e, output [7:0] db);
            reg [1:0] waking = 0;
            always @(posedge clk) waking <= {waking[0], 1'b1};
            wire ready = waking[1], late = waking[1] & !clk;
            reg running;
            always @(posedge late or negedge ready)
                if (!ready) running <= 1; else running <= running;
            wire held = !running;
            `include "stepper.vh"
            assign {rs, e, db} = {is_data, strobe, code};
        endmodule
        """
    )
    assert outcome.text[0] == "OK"


@pytest.mark.slow
def test_a_bus_that_is_not_let_go_is_contention(run_verilog):
    outcome = run_verilog(
        """
        module top(input clk, output rs, rw, e, inout [7:0] db);
            wire held = 0;
            `include "stepper.vh"
            assign {rs, rw, e} = {is_data && !rw, step == 12, strobe || (rw && us == 10)};
            assign db = step == 13 ? 8'bz : rw ? 8'h00 : code;
        endmodule
        """
    )
    assert outcome.rules == {"contention"}


def test_a_split_bus_two_enables_and_a_second_clock(run_verilog):
    outcome = run_verilog(
        """
        module top(input clk_10MHz, clk_1MHz, input [7:0] db_i, output [7:0] db_o,
                   output db_oe, rs, rw, e1, e2);
            wire clk = clk_1MHz, held = 0;
            `include "stepper.vh"
            reg [7:0] address;
            always @(posedge clk_10MHz) if (rw && e1) address <= db_i;
            assign {rs, rw, db_oe} = {is_data && !rw, step == 11, !rw};
            assign e1 = strobe || (rw && us == 10);
            assign e2 = (strobe && !is_data) || (step == 12 && us == 10);
            assign db_o = step == 12 ? "0" + address : code;
        endmodule
        """,
        "--at 70ms",
    )
    assert (outcome.text, outcome.rules) == (["OK", "", "2", ""], set())


@pytest.mark.slow
def test_pins_with_no_telling_names_are_inferred(run_file, examples, program):
    text = (examples / "cocotb/lcd_host.v").read_text()
    for old, new in (("lcd_rs", "pa"), ("lcd_e", "pb"), ("lcd_db", "ja")):
        text = text.replace(old, new)
    outcome = run_file(program(text, name="driver.v"), "--set", "CLOCK_MHZ=1")
    assert outcome.text[0] == "Hello, HDL!" and "rs=pa,e=pb,d4=ja[0]" in notes_of(outcome)


LOOPING = """
    module top(input clk, input count, output rs, output e, output [7:0] db);
        reg [11:0] us = 0;
        reg [3:0] step = 0, pass = 0;
        always @(posedge clk) begin
            us <= us + 1;
            if (&us) step <= step == 12 ? 6 : step + 1;
            if (&us && step == 12) pass <= pass + count;
        end
        assign {rs, e} = {step > 7, step > 3 && us == 10};
        assign db = step < 6 ? 8'h38 : step == 6 ? 8'h0C : step == 7 ? 8'h01 : "9" + step + pass;
    endmodule
"""


def test_a_loop_with_a_clear_in_it_ends_on_its_whole_picture(run_verilog):
    outcome = run_verilog(LOOPING, "--clock 1MHz --set count=0")
    assert outcome.text[0] == "ABCDE" and "with no new screen" in notes_of(outcome)


def test_a_display_that_keeps_changing_is_stopped(run_verilog):
    outcome = run_verilog(LOOPING, "--clock 200kHz --set count=1")
    stopped = re.search(r"Stopped at ([\d.]+) s", notes_of(outcome))
    assert stopped and float(stopped[1]) <= 5.2


@pytest.mark.slow
def test_what_the_driver_says_is_passed_on_and_its_end_is_the_end(run_verilog):
    ending = 'always @(posedge clk) if (step == 9) begin $display("bye"); $finish; end endmodule'
    outcome = run_verilog(PLAIN.replace("endmodule", ending), "--clock 1MHz --set go=1")
    assert outcome.text[0] == "O" and "The driver said: bye" in notes_of(outcome)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "module a(input clk);\n\n  wire w = ;\nendmodule",
            r"driver\.v:3:\d+: expected expression",
        ),
        ("module a(input clk);\n  assign", r"driver\.v:\d+:\d+: expected"),
        ('\n`include "gone.vh"', r"driver\.v:2:.*gone\.vh"),
        (
            "module a(input c, output reg rs, e);\n initial forever #5 e = !e;\nendmodule",
            r"driver\.v:2:\d+: Infinite loop",
        ),
        ("module a(output reg rs, e); always #5 e = !e; endmodule", "has no inputs, and delays"),
        ("// nothing", "has no module"),
        ("\0\1\2", "is not a text file"),
        ("module tb; endmodule", "seems to be a test bench"),
        ("module a(input p, q, output rs, e); endmodule", "--clock NAME=50MHz.* are: p, q"),
        (
            "module a(output rs, e);\n SB_HFOSC osc(.CLKHF(c)); b u(c, rs, e);\nendmodule\n"
            "module b(input clk, output rs, e); assign e = clk; endmodule",
            r"driver\.v:2: SB_HFOSC is a primitive .* Lattice's.*\n.* --top b",
        ),
    ],
)
def test_a_driver_that_cannot_be_built_is_told_why(run_verilog, text, message):
    outcome = run_verilog(text)
    assert outcome.status == 2 and re.search(message, outcome.printed)
