"""Where the first guess at a driver is wrong, and it must not be blamed for that."""

import pytest

from hd44780_sim.common.findings import Finding
from hd44780_sim.hosts.hdl.caveats import with_idle_inputs

from .rig import BUS, port_map

# At 1 kHz, a start-up and a greeting, a byte every 8 ms.
SENDER = """
    reg [7:0] ms = 0;
    always @(posedge clk) if (ms < 200) ms <= ms + 1;
    wire [4:0] step = ms[7:3];
    wire [8*18-1:0] bytes = {48'h3838380C0106, "Hello, world"};
    wire is_sending = step >= 3 && step < 21;
    wire is_data = step >= 9, strobe = is_sending && ms[2:0] == 2;
    wire [7:0] code = is_sending ? bytes[8*(20-step)+:8] : 0;
"""


@pytest.fixture
def run_verilog(program, run_file):
    def run(ports, body, *options):
        text = f"module top({ports});\n{body}\nendmodule"
        return run_file(program(text, name="driver.v"), "--at", "0.3s", *options)

    return run


def notes_of(outcome):
    return "\n".join(outcome.report["notes"])


def test_a_reading_line_of_another_name_is_found(run_file, examples, program):
    text = (examples / "hdl/hello.v").read_text().replace("lcd_rw", "lcd_wr")
    outcome = run_file(program(text, name="driver.v"), "--set", "CLOCK_HZ=100000", "--at", "0.2s")
    assert (outcome.text[0], outcome.rules) == ("Hello, Verilog!", set())
    assert "rw=lcd_wr" in notes_of(outcome)


@pytest.mark.slow
def test_the_traffic_overrules_names_that_may_be_anythings(run_verilog):
    ports = "input clk, output rs, enable, pulse, output [7:0] data_out, pmod"
    body = SENDER + "assign {rs, enable, pulse} = {is_data, 1'b1, strobe};"
    body += "assign {data_out, pmod} = {ms, code};"
    outcome = run_verilog(ports, body, "--clock", "1kHz")
    assert (outcome.text[0], outcome.rules) == ("Hello, world", set())
    assert "--pins rs=rs,e=pulse,db=pmod" in notes_of(outcome)
    assert "names suggest --pins rs=rs,e=enable,db=data_out" in notes_of(outcome)


@pytest.mark.slow
def test_a_bus_in_the_wrong_order_is_not_put_right(run_verilog):
    body = (
        f"{SENDER} assign {{rs, e, spare, db}} = {{is_data, strobe, 1'b0, code[3:0], code[7:4]}};"
    )
    outcome = run_verilog(
        "input clk, output rs, e, spare, output [7:0] db", body, "--clock", "1kHz"
    )
    assert "Hello" not in outcome.text[0] and "seems to use other pins" in notes_of(outcome)


def test_a_reset_that_a_divided_clock_would_miss_is_held_for_longer(run_verilog):
    body = """
        reg [8:0] divider = 0;
        always @(posedge clk) divider <= divider + 1;
        wire slow = divider[8];
        reg [7:0] wait_for, ticks;
        always @(posedge slow)
            if (rst) {wait_for, ticks} <= {8'd20, 8'd0};
            else if (wait_for) wait_for <= wait_for - 1;
            else if (ticks < 32) ticks <= ticks + 1;
        wire [31:0] bytes = {16'h380C, "OK"};
        assign {rs, e, db} = {ticks[4], ticks[2:0] == 2, bytes[8*(3-ticks[4:3])+:8]};
    """
    outcome = run_verilog(
        "input clk, rst, output rs, e, output [7:0] db", body, "--clock", "128kHz"
    )
    assert (outcome.text[0], outcome.rules) == ("OK", set())
    assert "misses a brief reset" in notes_of(outcome)


# E is the clock itself. WAIT clocks after `go`, it sends a byte on each.
UNDIVIDED = """
    integer n = 0;
    always @(posedge clk) if (go && n < WAIT + 7) n <= n + 1;
    wire [63:0] bytes = {40'h38380C0106, "OK", 8'h80};
    assign {rs, e, db} = {n > WAIT + 4 && n < WAIT + 7, clk, bytes[8*(n<WAIT ? 7 : 7+WAIT-n)+:8]};
"""


def test_a_driver_with_no_divider_is_run_at_a_rate_that_can_work(run_verilog):
    ports, body = "input clk, go, output rs, e, output [7:0] db", UNDIVIDED.replace("WAIT", "9")
    assert "try --set go=1" in notes_of(run_verilog(ports, body, "--at", "1.2s"))
    outcome = run_verilog(ports, body, "--set", "go=1")
    assert (outcome.status, outcome.text[0]) == (0, "OK") and "clk=400Hz" in notes_of(outcome)
    assert "at 50 MHz it would write every 20 ns" in notes_of(outcome)


@pytest.mark.parametrize(("comment", "wait"), [("// 50 MHz", "9"), ("", "5000")])
def test_one_that_was_meant_for_a_fast_clock_is_not_slowed(run_verilog, comment, wait):
    ports = f"input clk, {comment}\n input go, output rs, e, output [7:0] db"
    outcome = run_verilog(
        ports, UNDIVIDED.replace("WAIT", wait), "--set", "go=1", "--at", "15.15ms"
    )
    assert "enable-width" in outcome.rules and "clk=50MHz" in notes_of(outcome)


@pytest.mark.parametrize(
    ("ports", "said"),
    [
        ("output rs, rw, output [7:0] db", "top has no output for E"),
        ("output e, rw, output [7:0] db", "top has no output for RS"),
    ],
)
def test_a_pin_that_the_design_lacks_is_named(run_verilog, ports, said):
    body = SENDER + "assign {rw, db} = {1'b0, code};"
    outcome = run_verilog(f"input clk, {ports}", body, "--clock", "1kHz")
    assert outcome.status == 2 and said in outcome.printed


def test_an_idle_input_that_may_set_the_pace_is_named_in_a_timing_finding():
    findings = [Finding("busy-write", "error", 0.0, 1, "Lost.")]
    (paced,) = with_idle_inputs(port_map(f"in clk, in letter:8, in wait_us:8, {BUS}"), findings)
    (plain,) = with_idle_inputs(port_map(f"in clk, in letter:8, {BUS}"), findings)
    assert paced.message == "Lost. It may come from inputs that were left idle: wait_us=0."
    assert plain.message == "Lost."


def test_what_a_simulator_would_read_otherwise_than_synthesis(run_verilog):
    body = """
        localparam QUICK = 0
        // synthesis translate_off
            + 1
        // synthesis translate_on
            ;
        reg [7:0] ms = 0, changes = 0;
        always @(posedge clk) begin
            if (ms < 200) ms <= #5 ms + 1;
            if (ms == 0) is_awake <= 1'b1;
        end
        wire [2:0] step = ms[5:3];
        always @(step) changes = changes + 1;
        wire [39:0] bytes = {16'h380C, "O", rows[1][0], changes,};
        always @(step) begin
            {rs, db} = {step > 4, bytes[8*(7-step)+:8]};
            if (is_awake) e = step > 2 && ms < 56 && ms[2:0] == 2 && !QUICK; else e = 0;
        end
    """
    ports = "input clk, input [7:0] rows [2][2], output reg rs, e, output reg [7:0] db"
    outcome = run_verilog(ports, body, "--clock", "1kHz", "--set", "rows=abKd")
    assert (outcome.text[0], outcome.rules) == ("OK", set())
    assert "not declared has one bit" in notes_of(outcome) and "# delays" in notes_of(outcome)


def test_a_misspelt_name_is_still_an_error(run_verilog):
    body = "reg halt; always @(posedge clk) if (!halt) hlat <= 1'b1;"
    outcome = run_verilog("input clk, output rs, e", body)
    assert outcome.status == 2 and "driver.v:2:" in outcome.printed and "hlat" in outcome.printed


@pytest.mark.slow
def test_another_kind_of_display_is_not_said_to_wait_for_its_inputs(run_verilog):
    body = "reg [7:0] n; always @(posedge clk) n <= n + 1; assign {cs, dc, mosi} = n[7:5];"
    outcome = run_verilog("input clk, go, output cs, dc, mosi", body, "--clock", "100kHz")
    assert outcome.status == 2 and "not as the bus of an HD44780" in notes_of(outcome)
    assert "waiting" not in notes_of(outcome)


@pytest.mark.slow
def test_a_driver_for_a_bigger_module_is_not_blamed(run_verilog):
    body = SENDER.replace("0106", "0194") + "assign {rs, e, db} = {is_data, strobe, code};"
    outcome = run_verilog("input clk, output rs, e, output [7:0] db", body, "--clock", "1kHz")
    assert outcome.rules == {"module-size"}


def test_blocking_assignments_in_clocked_blocks_are_registers(run_verilog):
    """The data is three registers from the counter and E two, so it holds for a clock."""
    body = """
        reg early = 0;
        reg [8:0] first, second, rom [0:0];
        integer i;
        always @(posedge clk) e = early;
        always @(posedge clk) if (!is_sending) early = 0; else early = ms[2:0] == 5;
        always @(posedge clk) begin : named
            reg [8:0] own;
            own = {is_data, code};
            rom[0] = own;
            for (i = 0; i < 9; i = i + 1) first[i] = rom[0][i];
            case (ms[2:0]) 6: first = 0; default: ; endcase
        end
        always @(posedge clk) second = first;
        always @(posedge clk) {rs, db} = second;
    """
    ports = "input clk, output reg rs, e, output reg [7:0] db"
    outcome = run_verilog(ports, SENDER + body, "--clock", "1kHz")
    assert (outcome.text[0], outcome.rules) == ("Hello, world", set())


@pytest.mark.slow
def test_a_split_sda_with_no_enable_is_an_open_drain(run_file, examples, program):
    text = (examples / "hdl/backpack.sv").read_text()
    text = text.replace("inout  wire  sda", "input sda_in, output sda_out")
    text = text.replace("sda = sda_high ? 1'bz : 1'b0;", "sda_out = sda_high; wire sda = sda_in;")
    outcome = run_file(program(text, name="driver.sv"), "--at", "60ms")
    assert (outcome.text[0], outcome.rules) == ("Hello, I2C!", set())


@pytest.mark.slow
def test_a_port_may_be_listed_twice(run_verilog):
    body = f"input clk; output rs, e; output [7:0] db; {SENDER}"
    body += "assign {rs, e, db} = {is_data, strobe, code};"
    assert run_verilog("clk, rs, e, rs, db", body, "--clock", "1kHz").text[0] == "Hello, world"


def test_a_reset_lasts_while_a_memory_is_cleared_a_cell_a_clock(run_verilog):
    body = """
        reg [7:0] cells [0:1023];
        reg [9:0] at = 0;
        reg [15:0] n = 0;
        always @(posedge clk)
            if (rst) begin cells[at] <= "K"; at <= at + 1; n <= 0; end
            else if (n < 57344) n <= n + 1;
        wire [63:0] bytes = {48'h380C, "O", cells[1023]};
        wire [2:0] step = n[15:13] + 1;
        assign {rs, e, db} = {step > 5, step > 3 && n[12:11] == 1, bytes[8*(7-step)+:8]};
    """
    outcome = run_verilog("input clk, rst, output rs, e, output [7:0] db", body, "--clock", "2MHz")
    assert outcome.text[0] == "OK"


def test_a_driver_that_the_reset_does_not_stop_loses_no_write_to_it(run_verilog):
    body = """
        reg [15:0] n = 0;
        always @(posedge clk) if (n < 32768) n <= n + 1;
        always @(posedge clk) if (rst) led <= 0; else led <= !led;
        wire [31:0] bytes = {16'h380C, "OK"};
        assign {rs, e, db} = {n[14], n[12:8] == 1, bytes[8*(3-n[14:13])+:8]};
    """
    ports = "input clk, rst, output reg led, output rs, e, output [7:0] db"
    outcome = run_verilog(ports, body, "--clock", "2MHz")
    assert outcome.text[0] == "OK" and "one-line-mode" not in outcome.rules


def test_a_number_too_big_for_its_size_keeps_its_low_bits(run_verilog):
    body = SENDER.replace('"Hello, world"', "8'd1_000_000_072, 8'hF69, \", my world\"")
    body += "assign {rs, e, db} = {is_data, strobe, code};"
    outcome = run_verilog("input clk, output rs, e, output [7:0] db", body, "--clock", "1kHz")
    assert outcome.text[0] == "Hi, my world" and "no room for" in notes_of(outcome)
