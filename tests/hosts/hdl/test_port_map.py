"""What is taken for the clock, the reset and the pins."""

from pathlib import Path

import pytest

from hd44780_sim.common.errors import InputError
from hd44780_sim.hosts.hdl.files import Source
from hd44780_sim.hosts.presses import parse_press

from .rig import BUS, port_map

MHZ = 10**6


@pytest.mark.parametrize(
    ("outputs", "pins"),
    [
        (
            "LCD_ON, LCD_BLON, LCD_RW, LCD_EN, LCD_RS, LCD_DATA:8, LEDG:8, HEX0:7",
            "rs=LCD_RS,rw=LCD_RW,e=LCD_EN,db=LCD_DATA",
        ),
        ("SF_D:4:8, SF_CE0, LCD_E, LCD_RS, LCD_Enable, led:4", "rs=LCD_RS,e=LCD_E,db=SF_D"),
        (
            "SF_D:16, LCD_E, LCD_RS",
            "rs=LCD_RS,e=LCD_E,d4=SF_D[8],d5=SF_D[9],d6=SF_D[10],d7=SF_D[11]",
        ),
        ("sf_e, e, rs, nibble:4", "rs=rs,e=e,db=nibble"),
        ("rslcd, elcd, lcdd:4, dout:8", "rs=rslcd,e=elcd,db=lcdd"),
        ("oLCD_RS, oLCD_EN, LCD_D:8, oSRAM_DATA:8", "rs=oLCD_RS,e=oLCD_EN,db=LCD_D"),
        ("q_out:8, rs_out, en_out, ready", "rs=rs_out,e=en_out,db=q_out"),
        ("RS, EN, D7, D6, D5, D4", "rs=RS,e=EN,d4=D4,d5=D5,d6=D6,d7=D7"),
        ("rs, e, lcd_0, lcd_1, lcd_2, lcd_3", "rs=rs,e=e,d4=lcd_0,d5=lcd_1,d6=lcd_2,d7=lcd_3"),
        ("rs, en1, en2, data:8", "rs=rs,e=en1,e2=en2,db=data"),
        ("lcd_rs, lcd_e:2, lcd_data:4", "rs=lcd_rs,e=lcd_e[0],e2=lcd_e[1],db=lcd_data"),
        ("i2c_sda, i2c_scl, busy, data:8", "sda=i2c_sda,scl=i2c_scl"),
        (f"sda, scl, {BUS.replace('out ', '')}", "rs=rs,e=e,db=db"),
    ],
)
def test_pins_are_found_by_their_names(outputs, pins):
    ports = ", ".join(f"out {name}" for name in outputs.split(", "))
    assert port_map(f"in clk, in enable, in data_in:8, {ports}").pins.describe() == pins


def test_what_names_leave_open_is_watched_for_the_router():
    pins = port_map("in clk, out leds:60, out rs, out e, out a, out b, out c, out x").pins
    assert pins.describe() == "rs=rs,e=e"
    assert [str(bit) for bit in pins.watched] == ["rs", "e", "a", "b", "c", "x"]


def test_pins_that_say_they_are_the_displays_are_kept_without_rs():
    pins = port_map("in clk, out LCD_A:2, out LCD_EN, out LCD_D:8").pins
    assert pins.describe() == "e=LCD_EN,db=LCD_D"
    assert port_map("in clk, out a:2, out enable, out data:8").pins.describe() == ""


def test_given_pins_overrule_names():
    pins = port_map(f"in clk, {BUS}, out ja:8", pins="db=ja[3:0], E=ja[7], bl=ja[6]").pins
    assert pins.describe() == "rs=rs,e=ja[7],d4=ja[0],d5=ja[1],d6=ja[2],d7=ja[3],bl=ja[6]"


@pytest.mark.parametrize(
    ("extra", "enable", "level"),
    [("", "rw", 0), (", out db_oe", "db_oe", 1), (", out db_oe_n", "db_oe_n", 0)],
)
def test_a_split_bus_is_joined(extra, enable, level):
    found = port_map(f"in clk, in db_i:4, out rs, out rw, out e, out db_o:4{extra}")
    pins = found.pins
    assert {str(bit): str(pins.watched[line]) for bit, line in pins.fed.items()} == {
        f"db_i[{at}]": f"db_o[{at}]" for at in range(4)
    }
    assert {(str(pins.watched[gate.enable]), gate.level) for gate in pins.gates} == {
        (enable, level)
    }
    assert not found.idle


def test_the_users_own_data_is_not_taken_for_the_bus():
    found = port_map("in clk, in data_in:8, out lcd_rs, out lcd_rw, out lcd_e, out lcd_data:8")
    assert not found.pins.fed and found.idle_inputs() == "data_in=0"


def test_an_enable_alone_pulls_an_i2c_line_low():
    pins = port_map("in clk, in sda_i, out sda_oe, out scl").pins
    assert pins.describe() == "sda=sda_oe,scl=scl" and pins.pulling == pins.mask("sda")
    assert [str(bit) for bit in pins.fed] == ["sda_i"]


@pytest.mark.parametrize(
    ("name", "body", "rate", "is_guess"),
    [
        ("CLOCK_50", "", 50 * MHZ, False),
        ("CLK100MHZ", "", 100 * MHZ, False),
        ("sys_clk_27M", "", 27 * MHZ, False),
        ("clk_1kHz", "", 1000, False),
        ("clk_12_5MHz", "", 12_500_000, False),
        ("clk_10ms", "", 100, True),
        ("clk_20ns", "", 50 * MHZ, True),
        ("clk_100n", "", 10 * MHZ, True),
        ("clk_1u", "", MHZ, True),
        ("clk_200_n", "", 200 * MHZ, True),
        ("clk_100", "", 100 * MHZ, True),
        ("clk_100", "parameter CLK_HZ = 100e6;", 100 * MHZ, False),
        ("clk_2", "", 50 * MHZ, True),
        ("iCLK", "parameter CLK_FREQ = 12_000_000, BAUD_RATE = 9600;", 12 * MHZ, False),
        ("clk", "localparam M = 1000 * 1000; parameter F_CLK = 25 * M;", 25 * MHZ, False),
        ("clk", "parameter integer SYSCLK_KHZ = 32'd48000;", 48 * MHZ, False),
        ("clk", "parameter CYCLES_PER_US = 50;", 50 * MHZ, False),
        ("clk", "localparam freq = 100;", 100 * MHZ, False),
        ("clk", "parameter CLK_PERIOD_NS = 8;", 125 * MHZ, False),
        ("clk", "parameter I2C_FREQ = 100000, FREQ = 400, CLK_DIV = 16;", 50 * MHZ, True),
        ("clk", "// divides 27 MHz down to 1 MHz and 400 Hz", 27 * MHZ, True),
        ("clk", "input clk;//250Hz\n" + "// 50 MHz\n" * 20, 250, True),
        ("clk", "// 27 MHz\nendmodule module inner(input clk); // 1 kHz", 27 * MHZ, True),
        ("CLOCK_50", "parameter CLK_HZ = 27e6;", 50 * MHZ, True),
    ],
)
def test_a_rate_is_stated_or_else_a_guess(name, body, rate, is_guess):
    (clock,) = port_map(f"in clk_en, in {name}, {BUS}", body).clocks
    assert (str(clock.bit), clock.rate, clock.is_guess) == (name, rate, is_guess)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("a.xdc", "create_clock -add -name sys -period 10.00 -waveform {0 5} [get_ports {clk}];"),
        ("a.ucf", "TIMESPEC TS_sys = PERIOD sys 100 MHz HIGH 50%;"),
        ("a.ucf", 'NET "clk" PERIOD = 10.0ns HIGH 40%;'),
        ("a.lpf", 'FREQUENCY PORT "clk" 100 MHZ;'),
        ("a.pcf", "set_frequency clk 100"),
    ],
)
def test_constraints_give_the_rate_and_are_trusted_only_if_named(name, line, tmp_path):
    text = f"# create_clock -period 20 [get_ports clk]\n{line}\n"
    (tmp_path / name).write_text(text)
    (beside,) = port_map(f"in clk, {BUS}", folder=tmp_path).clocks
    (named,) = port_map(f"in clk, {BUS}", files=[Source(Path(name), text)]).clocks
    assert (beside.rate, beside.is_guess) == (100 * MHZ, True)
    assert (named.rate, named.is_guess) == (100 * MHZ, False)


def test_only_the_clocks_in_use_run():
    ports = f"in CLOCK_27, in CLOCK_50, in CLOCK2_50, in clk_1MHz, in key_clock, {BUS}"
    found = port_map(ports, "a u(CLOCK_50, clk_1MHz, key_clock); b v(CLOCK_50);")
    assert [(str(c.bit), c.rate) for c in found.clocks] == [
        ("CLOCK_50", 50 * MHZ),
        ("clk_1MHz", MHZ),
    ]


def test_a_button_that_is_called_a_clock_stays_idle():
    found = port_map(f"in clockPB, in iCLK, in clk_lcd, {BUS}", "a u(clockPB, iCLK, clk_lcd);")
    assert [str(clock.bit) for clock in found.clocks] == ["iCLK", "clk_lcd"]
    assert found.idle_inputs() == "clockPB=0"


def test_a_reset_that_is_inverted_on_its_way_in_is_active_low():
    (reset,) = port_map(f"in clk, in rst_in, {BUS}", "wire rst = ~rst_in;").resets
    assert reset.level == 0


@pytest.mark.parametrize(
    ("ports", "wires", "pins"),
    [
        ("out gpio:20", "gpio[9], gpio[1], gpio[5:2]", "rs=gpio[9],e=gpio[1],d4=gpio[2],d5="),
        ("out rs, out e, out data:4, out q:4", "rs, e, q", "rs=rs,e=e,db=q"),
        ("out rs, out e, out data:4, out q:4", "e, rs, q", "rs=rs,e=e,db=data"),
        ("out rs, out oe, out db:8", ",,", "rs=rs,e=oe,db=db"),
    ],
)
def test_a_unit_beneath_names_the_pins_that_the_top_does_not(ports, wires, pins):
    body = f"lcd u({wires}); endmodule module lcd(lcd_rs, lcd_e, lcd_d);"
    assert port_map(f"in clk, {ports}", body).pins.describe().startswith(pins)


def test_a_period_that_was_left_in_a_comment_is_a_guess():
    master = Source(Path("a.xdc"), "#create_clock -period 10.00 [get_ports {clk}]")
    (clock,) = port_map(f"in clk, {BUS}", files=[master]).clocks
    assert (clock.rate, clock.is_guess) == (100 * MHZ, True)


def test_a_differential_pair_is_one_clock():
    found = port_map(f"in clk200_n, in clk200_p, {BUS}", "IBUFDS b(c, clk200_p, clk200_n);")
    assert [str(clock.bit) for clock in found.clocks] == ["clk200_p"]


def test_a_clock_of_any_name_is_known_by_its_edge():
    (clock,) = port_map(
        f"in go, in tact, {BUS}", "always @(posedge tact) ;", clocks=["1kHz"]
    ).clocks
    assert (str(clock.bit), clock.rate, clock.is_guess) == ("tact", 1000, False)


@pytest.mark.parametrize(
    "body",
    [
        "wire clk = io_in[2]; wire reset = io_in[1];",
        "lcd u(.rst(io_in[1]), .go(io_in[0]), .clock(io_in[2]));",
        "lcd u(db[7:0], io_in[2], io_in[1]); endmodule module lcd(d, clk, rst);",
        "wire rst = io_in[1]; always @(posedge io_in[2]) ;",
    ],
)
def test_a_clock_and_a_reset_may_be_bits_of_one_port(body):
    found = port_map(f"in io_in:8, {BUS}", body)
    assert [str(each.bit) for each in (*found.clocks, *found.resets)] == ["io_in[2]", "io_in[1]"]


@pytest.mark.parametrize(
    ("port", "body", "found"),
    [
        ("reset", "", "reset=1"),
        ("reset_n", "if (reset_n) run; else stop;", "reset_n=0"),
        ("iRST_N", "", "iRST_N=0"),
        ("CPU_RESETN", "", "CPU_RESETN=0"),
        ("nrst", "", "nrst=0"),
        ("rst", "always @(posedge clk or negedge rst) ;", "rst=0"),
        ("rst_n", "always @(posedge clk or posedge rst_n) ;", "rst_n=1"),
        ("rst", "if (~rst) ;", "rst=0"),
        ("rst", "if (rst == 1'b0) ;", "rst=0"),
        ("rst", "lcd u(.reset_n(rst));", "rst=0"),
        ("Clear_n", "", "Clear_n=0"),
        ("KEY:4", "", "KEY[0]=0"),
        ("KEY:4", "lcd u(.iRST_N(KEY[2]));", "KEY[2]=0"),
        ("btn:4", "wire reset = btn[1];", "btn[1]=1"),
        ("first", "", ""),
    ],
)
def test_the_reset_and_its_likelier_level(port, body, found):
    resets = port_map(f"in clk, in {port}, {BUS}", body).resets
    assert ",".join(f"{reset.bit}={reset.level}" for reset in resets) == found


def test_inputs_are_set_rest_or_are_pressed():
    found = port_map(
        f"in clk, in rst, in KEY:4, in cs_n, in sw:4, in text:32, in go, {BUS}",
        inputs={"RST": "0", "sw[2]": "1", "text": "Hi"},
        presses=[parse_press("go@1ms+1ms"), parse_press("KEY[3]@1ms+2ms")],
        resets=["none"],
    )
    values = {port.name: value for port, value in found.values.items()}
    assert (values["sw"], values["text"].to_bytes(4), values["cs_n"]) == (4, b"Hi  ", 1)
    assert [found.switches(ms * 10**9) for ms in range(4)] == [0b10, 0b01, 0b00, 0b10]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"inputs": {"nope": "1"}}, "--set: top has no input 'nope'. Its inputs are clk, sw"),
        ({"inputs": {"sw": "16"}}, "does not fit in its 4 bit"),
        ({"inputs": {"sw": "on"}}, "'on' is not a number"),
        ({"inputs": {"sw[4]": "1"}}, "sw has only bits 0 to 3"),
        ({"inputs": {"clk": "1"}}, "clk is the clock"),
        ({"clocks": ["50"]}, "with its unit"),
        ({"clocks": ["clk=fast"]}, "'fast' is not a frequency"),
        ({"clocks": ["sw"]}, r"takes one bit of sw, such as sw\[0\]"),
        ({"resets": ["sw[0]=up"]}, "low or high"),
        ({"pins": "rs=clk"}, "--pins: no output is called 'clk'"),
    ],
)
def test_bad_options_are_named(choices, message):
    with pytest.raises(InputError, match=message):
        port_map(f"in clk, in sw:4, {BUS}", **choices)


def test_the_lines_of_companion_devices_are_watched_too():
    ports = f"in clk, {BUS}, inout sda, out scl, inout sensor"
    pins = port_map(ports, devices=["ds3231", "dht22@sensor"]).pins
    assert pins.wiring.keys() >= {"rs", "sda", "scl"}
    assert str(pins.watched[pins.line_of("sensor")]) == "sensor"
    assert "sda" not in port_map(ports).pins.wiring
