"""Top units as they are written for boards: switches, buffers and a power pin."""

import sys

import pytest

BOARD = """
    module board(input CLOCK_1MHZ, input [3:0] SW, KEY, input IRDA, output LED, LCD_ON,
                 output LCD_RS, LCD_EN, output [7:0] LCD_DATA);
        wire clk, held;
        IBUFG #(.IOSTANDARD("LVCMOS33")) buffer(.I(CLOCK_1MHZ), .O(clk));
        `include "stepper.vh"
        assign {{LED, LCD_ON, LCD_RS, LCD_DATA}} = {{IRDA, 1'b{power}, is_data, code}};
        {body}
    endmodule
"""


@pytest.fixture
def run_board(program, run_file, stepper):
    def run(body, *options, power=1):
        return run_file(program(BOARD.format(body=body, power=power), name="board.v"), *options)

    return run


@pytest.mark.parametrize(
    ("body", "status", "option"),
    [
        ("assign {held, LCD_EN} = {!SW[2], strobe};", 2, "--set 'SW[2]=1'"),
        (
            "reg was = 0, go = 0; always @(posedge clk) {was, go} <= {!KEY[3], go | was & KEY[3]};"
            "assign {held, LCD_EN} = {!go, strobe};",
            2,
            "--press 'KEY[3]@100ms'",
        ),
        ("assign {held, LCD_EN} = {1'b0, strobe && (SW[1] || !is_data)};", 0, "--set 'SW[1]=1'"),
    ],
)
def test_the_input_that_starts_it_is_named_and_does(run_board, body, status, option):
    outcome = run_board(body)
    assert outcome.status == status and f"try {option}" in " ".join(outcome.report["notes"])
    assert run_board(body, *option.replace("'", "").split()).text[0] == "OK"


def test_a_long_wait_is_not_taken_for_rest(run_board):
    body = """reg [21:0] age = 0; always @(posedge clk) if (age < 3_000_000) age <= age + 1;
        assign {held, LCD_EN} = {age < 3_000_000, strobe};"""
    assert run_board(body).text[0] == "OK"


def test_a_driver_at_rest_keeps_its_count_for_a_later_press(run_board):
    """Its counter goes round while nothing happens, and then tells the time of the press."""
    body = """reg [9:0] ms = 0; reg [6:0] count = 0;
        always @(posedge clk) if (!SW[0]) begin
            ms <= ms == 999 ? 0 : ms + 1;
            if (ms == 999) count <= count == 99 ? 0 : count + 1;
        end
        assign {held, LCD_EN} = {!SW[0] || count != 67, strobe};"""
    # The counter has no reset, so it has also counted the millisecond that the reset lasted.
    assert run_board(body, "--press", "SW[0]@3966.5ms").text[0] == "OK"


@pytest.mark.parametrize("power", [0, 1])
def test_a_module_that_is_not_switched_on_is_remarked_on(run_board, power):
    outcome = run_board("assign {held, LCD_EN} = {1'b0, strobe};", power=power)
    assert (outcome.text[0], outcome.rules) == ("OK", set() if power else {"power-pin"})


VHDL = """
    library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
    entity pace is port (clk : in std_logic; ms : buffer unsigned(6 downto 0) := "0000000"); end;
    architecture a of pace is begin ms <= ms + 1 when rising_edge(clk) and ms < 99; end;

    library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
    library unisim; use unisim.vcomponents.all;
    entity top is
      port (clk_1khz : in std_logic; rs, e : out std_logic; db : out std_logic_vector(7 downto 0));
    end;
    architecture a of top is
      signal buffered, clk : std_logic;
      signal ms : unsigned(6 downto 0);
    begin
      b : BUFG port map (I => clk_1khz, O => buffered);
      d : DCM_SP port map (CLKIN => buffered, CLK0 => clk);
      u : work.pace port map (clk, ms);
      db <= x"38" when ms < 32 else x"0C" when ms < 40 else x"41";
      rs <= '1' when ms >= 40 else '0';
      e <= '1' when ms = 26 or ms = 34 or ms = 42 else '0';
    end;
"""
STAND_IN = """
    library ieee; use ieee.std_logic_1164.all;
    entity DCM_SP is port (CLKIN : in std_logic; CLK0 : out std_logic); end;
    architecture a of DCM_SP is begin CLK0 <= CLKIN; end;
"""


@pytest.mark.usefixtures("ghdl")
def test_vhdl_takes_a_bare_entity_a_buffer_and_a_stand_in_for_unisim(program, run_file):
    top = program(VHDL, name="top.vhd")
    assert "stand-ins for vendors' cells" in run_file(top).printed
    outcome = run_file(top, str(program(STAND_IN, name="cells.vhd")))
    assert (outcome.status, outcome.text[0], outcome.rules) == (0, "A", set())


def test_on_windows_it_says_to_use_wsl(run_file, examples, monkeypatch):
    from hd44780_sim.hosts.hdl import loading

    monkeypatch.setattr(loading, "sys", type(sys)("sys"))
    loading.sys.platform = "win32"
    outcome = run_file(examples / "hdl/hello.v")
    assert outcome.status == 2 and "under WSL" in outcome.printed


@pytest.mark.usefixtures("ghdl")
def test_an_empty_file_and_an_older_copy_of_an_entity_do_no_harm(program, run_file):
    older = program("entity DCM_SP is end; architecture a of DCM_SP is begin end;", name="old.vhd")
    files = program(STAND_IN, name="cells.vhd"), older, program("-- to do", name="empty.vhd")
    outcome = run_file(program(VHDL, name="top.vhd"), *map(str, files))
    assert outcome.text[0] == "A" and "More than one file defines DCM_SP" in outcome.printed


@pytest.mark.usefixtures("ghdl")
def test_a_choice_of_a_case_may_depend_on_a_generic(program, run_file):
    text = """
        entity top is
          generic (pace : integer := 4);
          port (clk_1khz : in bit; rs, e : out bit; db : out bit_vector(7 downto 0));
        end;
        architecture a of top is
          constant step : integer := 2 * pace;
          signal n : integer range 0 to 127 := 0;
        begin
          process (clk_1khz) begin
            if clk_1khz'event and clk_1khz = '1' and n < 6 * step then
              n <= n + 1;
              case n is
                when 0 to 4 * step - 1 => db <= x"38";
                when 4 * step to 5 * step - 1 => db <= x"0C";
                when others => db <= x"41"; rs <= '1';
              end case;
            end if;
          end process;
          e <= '1' when n mod step = 3 and n > 3 * step else '0';
        end;
    """
    outcome = run_file(program(text, name="top.vhd"))
    assert (outcome.text[0], outcome.rules) == ("A", set())


@pytest.mark.parametrize("options", [[], ["--device", "ds3231"]])
def test_a_clock_chip_answers_or_its_absence_is_noted(program, run_file, stepper, options):
    """It calls address 0x68, and writes to the display once that is acknowledged."""
    text = """
        module top(input clk_1mhz, output rs, e, output [7:0] db, inout sda, output scl);
            reg [9:0] t = 0;
            reg held = 1;
            wire clk = clk_1mhz;
            wire [0:11] bits = {2'b10, 8'hD0, 2'b11};
            always @(posedge clk) begin
                if (t < 11 * 32) t <= t + 1;
                if (t == 10 * 32 + 16 && !sda) held <= 0;
            end
            assign sda = bits[t[9:5]] ? 1'bz : 1'b0;
            assign scl = t < 32 + 24 || t[4] != t[3];
            `include "stepper.vh"
            assign {rs, e, db} = {is_data, strobe, code};
        endmodule
    """
    outcome = run_file(program(text, name="top.v"), *options)
    assert (outcome.status, outcome.text[0]) == ((0, "OK") if options else (2, ""))
    assert ("Nothing is simulated on sda" in outcome.printed) == (not options)


# Each shows, as a letter, what it reads on five lines: two that it lets go of, one that it never
# drives, and two that it holds low. One of each pair is in a port that also has the display's E.
LOOSE_VERILOG = """
    module top(input clk_1khz, output rs, output [7:0] db, inout [2:0] gpio, inout a, b, c);
        reg [5:0] n = 0;
        always @(posedge clk_1khz) if (n < 48) n <= n + 1'b1;
        assign {a, c} = {n < 8 ? 1'b0 : 1'bz, 1'b0};
        assign gpio[0] = n[2:0] == 3 && n > 24;
        assign gpio[1] = n < 8 ? 1'b0 : 1'bz;
        assign gpio[2] = n < 8 ? 1'bz : 1'b0;
        assign rs = n >= 40;
        assign db = n < 32 ? 8'h38 : n < 40 ? 8'h0C : {3'b010, c, gpio[2:1], a, b};
    endmodule
"""
LOOSE_VHDL = """
    library ieee; use ieee.std_logic_1164.all;
    entity top is
      port (clk_1khz : in std_logic; rs : out std_logic; db : out std_logic_vector(7 downto 0);
            gpio : inout std_logic_vector(2 downto 0); a, b, c : inout std_logic);
    end;
    architecture x of top is
      signal n : integer range 0 to 63 := 0;
      signal e, early, late : std_logic;
      PURITY function low return std_logic is begin return '0'; end;
    begin
      n <= n + 1 when rising_edge(clk_1khz) and n < 48;
      early <= '0' when n < 8 else 'Z';
      late <= 'Z' when n < 8 else '0';
      e <= '1' when n mod 8 = 3 and n > 24 else '0';
      a <= '0' when n < 8 else 'Z';
      c <= low;
      gpio <= late & early & e;
      rs <= '1' when n >= 40 else '0';
      db <= x"38" when n < 32 else x"0C" when n < 40 else "010" & c & gpio(2 downto 1) & a & b;
    end;
"""


@pytest.mark.parametrize("purity", [None, "pure", "impure"], ids=["verilog", "netlist", "ghdl"])
def test_an_inout_that_leads_nowhere_is_pulled_up(program, run_file, request, purity):
    if purity:
        request.getfixturevalue("ghdl")
        file = program(LOOSE_VHDL.replace("PURITY", purity), name="top.vhd")
    else:
        file = program(LOOSE_VERILOG, name="top.v")
    outcome = run_file(file, "--pins", "e=gpio[0]")
    assert outcome.text[0] == chr(0b010_00_111)
    assert "Nothing is simulated on a, b, c" in outcome.printed
    assert ("GHDL simulated" in outcome.printed) == (purity == "impure")
