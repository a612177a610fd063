"""`hd44780 run driver.vhd`: as a netlist, and in GHDL's own simulation."""

import re
from pathlib import Path

import pytest

from hd44780_sim.hosts.hdl.design import Bench, Bit
from hd44780_sim.hosts.hdl.files import read_source
from hd44780_sim.hosts.hdl.pins import Pins
from hd44780_sim.hosts.hdl.process import Process
from hd44780_sim.hosts.hdl.vhdl import gates
from hd44780_sim.hosts.hdl.vhdl.loading import load_vhdl

needs_ghdl = pytest.mark.usefixtures("ghdl")


# At 100 kHz it polls, and writes "Hi". Its counter has no first value, and needs none in an FPGA.
POLLING = """
    library ieee;
    use ieee.std_logic_1164.all;
    use ieee.std_logic_arith.all, ieee.std_logic_unsigned.all;
    library altera; use altera.altera_primitives_components.all;
    entity Poller is
      generic (clk_period : time := 1 ms; second : std_logic_vector(7 downto 0) := x"3F");
      port (Clk : in bit; first : in string(1 to 2);
            RS, RW, E : out std_logic; DB : inout std_logic_vector(7 downto 0));
    end;
    architecture rtl of Poller is
      signal phase : std_logic_vector(1 downto 0);
      signal step : integer range 0 to 4;
      signal busy : boolean := true;
      {function}
    begin
      process (Clk) begin
        if Clk'event and Clk = '1' and step < 4 then
          phase <= phase + 1;
          if phase = 0 and busy then RS <= '0'; RW <= '1'; DB <= (others => 'Z');
          elsif phase = 0 then
            RW <= '0';
            case step is
              when 0 => DB <= x"38";
              when 1 => DB <= x"0C";
              when 2 => DB <= conv_std_logic_vector(character'pos(first(2)), 8); RS <= '1';
              when others => DB <= second; RS <= '1';
            end case;
          elsif phase = 1 then E <= '1';
          elsif phase = 2 then
            E <= '0';
            busy <= not busy or DB(7) = '1';
            if not busy then step <= step + 1; end if;
          end if;
        end if;
      end process;
    end;
"""
SETTINGS = ["--set=clk_period=10us", "--set=first=OH", "--set=SECOND=0x69", "--at=30ms"]


def notes_of(outcome):
    return "\n".join(outcome.report["notes"])


@needs_ghdl
def test_the_example(run_file, examples):
    outcome = run_file(examples / "hdl/hello.vhd", "--clock", "12MHz", "--at", "50ms")
    assert (outcome.status, outcome.text[0], outcome.rules) == (0, "Hello, VHDL!", set())
    assert "GHDL simulated" not in notes_of(outcome)


@needs_ghdl
@pytest.mark.parametrize("function", ["", "impure function f return bit is begin return Clk; end;"])
def test_polling_on_an_inout_port_either_way(program, run_file, function):
    outcome = run_file(program(POLLING.format(function=function), name="a.vhd"), *SETTINGS)
    assert (outcome.status, outcome.text[0]) == (0, "Hi")
    assert {read >> 7 for read in outcome.report["reads"]} == {0, 1}
    assert "--clock Clk=100kHz" in notes_of(outcome)
    assert ("GHDL simulated" in notes_of(outcome)) == bool(function)


COUNTING = """
    entity counting is port (clk : in bit; rs, e : out bit; db : out bit_vector(7 downto 0)); end;
    architecture rtl of counting is
      constant last : integer := 2 * 3;
      signal phase : integer range 0 to last;  -- three bits, so it counts to 7 and wraps
      signal step : integer range 0 to 7;
      signal slow : bit;
    begin
      process (clk) begin  -- on both edges, which GHDL cannot synthesise
        if clk'event then phase <= {next_phase}; end if;
      end process;
      slow <= '1' when phase = 7 else '0';
      process (slow) begin  -- with no edge named
        if slow = '1' and step < 7 then step <= step + 1; end if;
      end process;
      e <= '1' when phase = 2 and step > 3 and step < 7 else '0';
      rs <= '1' when step = 6 else '0';
      db <= x"38" when step = 4 else x"0C" when step = 5 else x"41";
    end;
"""


@needs_ghdl
def test_a_simulated_counter_has_whole_bits(program, run_file):
    def run(next_phase):
        text = COUNTING.format(next_phase=next_phase)
        return run_file(program(text, name="a.vhd"), "--clock", "500Hz", "--at", "0.1s")

    outcome = run("phase + 1")
    assert (outcome.text[0], outcome.rules) == ("A", set())
    assert re.search(r"synthesis fails at \S*a\.vhd:10:", notes_of(outcome))
    assert "bound check" not in run("step + 7").printed
    beyond = run("2 * phase + 3")
    assert beyond.status == 2 and "\nbound check failure at a.vhd:10" in beyond.printed


LATCHING = """
    library ieee;
    use ieee.std_logic_1164.all, ieee.numeric_std.all;
    entity latching is
      port (clk : in std_logic; word : in string(1 to 2) := "OK"; go : in std_logic := '1';
            rs, e : out std_logic; db : out std_logic_vector(7 downto 0));
    end;
    architecture rtl of latching is
      signal ms : unsigned(6 downto 0) := (others => '0');
      signal step : integer range 0 to 15;
      signal code : std_logic_vector(7 downto 0);
      signal is_data : std_logic;
    begin
      ms <= ms + 1 when rising_edge(clk) and ms < 127 and go = '1';
      step <= to_integer(ms(6 downto 3));
      process (step, word) begin
        if step = 3 then code <= x"38";
        elsif step = 5 then code <= x"0C";
        elsif step = 6 then code <= std_logic_vector(to_unsigned(character'pos(word(1)), 8));
        elsif step = 8 then code <= std_logic_vector(to_unsigned(character'pos(word(2)), 8));
        elsif step = 7 then code <= code;
        end if;
      end process;
      db <= code;
      rs <= is_data;
      is_data <= '0' when step = 1 else '1' when step = 6;
      e <= '1' when ms(2 downto 0) = 2 and step > 2 and step < 10 else '0';
    end;
"""


@needs_ghdl
def test_latches_hold_in_the_netlist_and_inputs_keep_their_defaults(program, run_file):
    outcome = run_file(program(LATCHING, name="a.vhd"), "--clock", "1kHz", "--at", "0.2s")
    assert (outcome.text[0], outcome.rules) == ("OOKK", set())
    assert "GHDL simulated" not in notes_of(outcome)


TABLED = """
    library ieee; use ieee.std_logic_1164.all;
    package kinds is
      type table is array (0 to 3) of std_logic_vector(7 downto 0);
    end;
    library ieee; use ieee.std_logic_1164.all; use work.kinds.all;
    entity tabled is
      port (clk : in std_logic; bytes : in table; first : in integer range 3 to 7;
            rs, e : out std_logic; db : out std_logic_vector(7 downto 0));
    end;
    architecture rtl of tabled is
      signal ms : integer range 0 to 127 := 0;
      signal step : integer range -8 to 15;
    begin
      ms <= ms + 1 when rising_edge(clk) and ms < 127;
      step <= ms / 8 - first;
      db <= bytes(step mod 4);
      rs <= '1' when step > 1 else '0';
      e <= '1' when ms mod 8 = 2 and step >= 0 and step < 4 else '0';
    end;
"""


@needs_ghdl
@pytest.mark.slow
@pytest.mark.parametrize("is_checked", [True, False])
def test_it_says_if_no_bench_could_check_the_netlist(program, run_file, is_checked):
    settings = ["--set=bytes=0x380C4F4B", *["--press=first[2]@9s"] * (not is_checked)]
    outcome = run_file(program(TABLED, name="a.vhd"), "--clock=1kHz", "--at=0.2s", *settings)
    assert (outcome.text[0], outcome.rules) == ("OK", set())
    assert ("could not confirm" in notes_of(outcome)) != is_checked
    assert "GHDL simulated" not in notes_of(outcome)


@needs_ghdl
@pytest.mark.slow
def test_a_wrong_netlist_is_found_out(program, run_file, monkeypatch):
    monkeypatch.setitem(gates._FORMS, "add", "{0} - {1}")
    outcome = run_file(program(POLLING.format(function=""), name="a.vhd"), *SETTINGS)
    assert "netlist behaved otherwise" in outcome.printed
    assert outcome.text[0] == "Hi"


@needs_ghdl
def test_every_gate_does_as_ghdl_simulates_it(tmp_path):
    design = load_vhdl([read_source(Path(__file__).with_name("gates.vhd"))], None, {}, tmp_path)
    assert not design.is_slow, design.notes
    clock, reset, *outputs = design.ports
    watched = [bit for port in outputs for bit in port.bits]
    bench = Bench({Bit(clock): 1}, {}, [Bit(reset)], watched, {})

    def changes(build):
        with Process(build(bench, 10**6), Pins(watched, {}, {}, [])) as process:
            found = []
            for ticks, reset_n, outside in ((0, 1, 0), (4, 0, 0), (1000, 1, 0), (1000, 1, -1)):
                process.send(ticks, reset_n, outside)
                found += process.receive()
            return [change for change in found if change[0] > 100]

    simulated = changes(design.build_slow)
    assert changes(design.build) == simulated
    assert len(simulated) > 1500 and not any(lines.unknown for _, lines in simulated)
    assert len({lines.driven for _, lines in simulated}) == 4


@needs_ghdl
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("\n\n rs <= ;", r"a\.vhd:4:\d+: .*expected"),
        ("\n rs <= nothing;", r'a\.vhd:3:\d+: no declaration for "nothing"'),
        (
            "\n u: DCM port map (clk, e);\n v: gone port map (rs);",
            r"a\.vhd:3: DCM is a .* \(Xilinx\).*\n.*:4: gone",
        ),
    ],
)
def test_a_driver_that_cannot_be_built_is_told_why(program, run_file, body, message):
    entity = "entity a is port (clk : in bit; rs, e : out bit); end;\n"
    outcome = run_file(program(f"{entity}architecture r of a is begin {body} end;", name="a.vhd"))
    assert outcome.status == 2 and re.search(message, outcome.printed)


def test_without_ghdl_it_says_how_to_get_it(run_file, examples, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = run_file(examples / "hdl/hello.vhd")
    assert outcome.status == 2 and "apt install ghdl" in outcome.printed


# Writes "OK" at 1 kHz, given `code` from `step`.
IDIOM = """
    library ieee; use ieee.std_logic_1164.all, ieee.std_logic_unsigned.all;
    entity idiom is
      generic (n : integer := 2);
      port (clk : in std_logic; rs, e : out std_logic; db : out std_logic_vector(7 downto 0));
    end;
    architecture rtl of idiom is
      function same (v : std_logic_vector) return std_logic_vector is begin return v; end;
      signal ms : std_logic_vector(6 downto 0) := (others => '0');
      signal step : std_logic_vector(1 downto 0);
      signal code, letter : std_logic_vector(7 downto 0);
    begin
      ms <= ms + 1 when rising_edge(clk) and ms /= "1111111";
      step <= ms(4 downto 3);
      {}
      code <= x"38" when step = "00" else x"0C" when step = "01" else letter;
      db <= same(code);
      rs <= step(1);
      e <= '1' when ms(2 downto 0) = "010" and ms(6 downto 5) = "01" else '0';
    end;
"""
IDIOMS = {
    "a case with no others": """process (step) begin case step is
        when "00" | "01" | "10" => letter <= x"4F"; when "11" => letter <= x"4B";
        end case; end process;""",
    "a selection with no others": """
        with step(0) select letter <= x"4F" when '0', x"4B" when '1';""",
    "a choice that is a generic": """process (step) begin case conv_integer(step) is
        when 0 to n => letter <= x"4F"; when others => letter <= x"4B"; end case; end process;""",
    "arithmetic on constants": """process (step) variable v : std_logic_vector(7 downto 0); begin
        v := x"50"; if v = "1010000" and v > 3 then v := v - '1'; end if;
        if step = 3 then v := v + (-4); end if; letter <= v; end process;""",
    "a test for an unknown value": """
        letter <= x"3F" when ms = "UUUUUU" else x"4F" when step = 2 else x"4B";""",
    "a latch beside a register": """process (clk, ms) begin
        if ms(2 downto 0) = 0 then letter <= "01001" & not ms(3) & "11";
        elsif rising_edge(clk) then null; end if; end process;""",
    "a latch of some bits": """letter(7 downto 3) <= "01001";
        process (ms) begin if ms(2 downto 0) = 0 then letter(2 downto 0) <= not ms(3) & "11";
        end if; end process;""",
}


@needs_ghdl
@pytest.mark.parametrize("idiom", IDIOMS)
def test_what_the_vendors_take_has_a_netlist(program, run_file, idiom):
    driver = program(IDIOM.format(IDIOMS[idiom]), name="a.vhd")
    outcome = run_file(driver, "--clock", "1kHz", "--at", "0.1s")
    assert (outcome.text[0], outcome.rules) == ("OK", set())
    assert "GHDL" not in notes_of(outcome)


def with_units(statements, declarations="", units=""):
    text = IDIOM.format(statements).replace("    begin\n", f"{declarations}\nbegin\n", 1)
    return units + text


BYTE = "std_logic_vector(7 downto 0)"
PICKER = f"""
    library ieee; use ieee.std_logic_1164.all;
    entity picker is
      generic (second : {BYTE} := x"3F");
      port (which : in std_logic; byte : inout {BYTE});
    end;
    architecture rtl of picker is begin byte <= x"4F" when which = '1' else second; end;
"""
ROM = """u : altsyncram generic map (operation_mode => "ROM", width_a => 8, widthad_a => 2,
      init_file => "text.mif", lpm_type => "altsyncram")
    port map (clock0 => clk, address_a => step, aclr0 => '0', q_a => letter);"""
PROJECTS = {
    "a component with an inout port, given an expression": with_units(
        "u : picker port map (not step(0), letter);",
        f"""component picker generic (second : {BYTE} := x"4B");
            port (which : in std_logic; byte : inout {BYTE}); end component;""",
        PICKER,
    ),
    "a component whose vectors are not of its entity's type": with_units(
        'u : less port map (step, x"57", letter);',
        f"""component less port (a : in std_logic_vector(1 downto 0);
            b : in {BYTE}; c : out {BYTE}); end component;""",
        """library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
        entity less is port (a : in unsigned(1 downto 0); b : in unsigned(7 downto 0);
            c : out unsigned(7 downto 0)); end;
        architecture rtl of less is begin c <= b - (a & "00"); end;""",
    ),
    "a latch with a first value": with_units(
        """process (ms) begin if ms = 56 then held <= x"4B"; end if; end process;
        letter <= held;""",
        f'signal held : {BYTE} := x"4F";',
    ),
    "a latch with a first value, that an instance reads": with_units(
        """u : entity work.reader port map (held, letter);
        process (ms) begin if ms = 56 then held <= x"4B"; end if; end process;""",
        f'signal held : {BYTE} := x"4F";',
        f"""library ieee; use ieee.std_logic_1164.all;
        entity reader is port (a : in {BYTE}; b : out {BYTE}); end;
        architecture rtl of reader is begin b <= a; end;""",
    ),
    "a table that keeps the first values that nothing replaces": with_units(
        'texts(1) <= x"4B"; letter <= texts(conv_integer(step(0 downto 0)));',
        f"""type table is array (0 to 1) of {BYTE}; signal texts : table := (x"4F", x"3F");""",
    ),
    "operators that synthesis lacks": with_units(
        """sign <= 1 when step <= "10" and step >= "10" else -1;
        letter <= x"4F" when 2 ** (sign + 2) + abs (sign - 4) = 11 else x"4B";""",
        "signal sign : integer := 0;",
    ).replace("std_logic_unsigned.all", 'std_logic_unsigned."+"'),
    "two packages that declare unsigned": with_units(
        'letter <= std_logic_vector(to_unsigned(79, 8)) when step = 2 else x"4B";',
        "signal spare : unsigned(1 downto 0);",
        "library ieee; use ieee.std_logic_arith.all, ieee.numeric_std.all;",
    ),
    "a slice that is written at a changing place": with_units(
        """at <= 7 + conv_integer(step(0 downto 0)) * 8; letter <= line(at downto at - 7);
        process (clk) begin if rising_edge(clk) then
        line(at downto at - 7) <= "01001" & not step(0) & "11"; end if; end process;""",
        "signal line : std_logic_vector(15 downto 0); signal at : integer range 7 to 15;",
    ),
    "a literal that is written at a changing place": with_units(
        """at <= conv_integer(step(0 downto 0)); letter <= line(15 - 8 * at downto 8 - 8 * at);
        process (clk) begin if rising_edge(clk) and at = 1 then
        line(15 - 8 * at downto 8 - 8 * at) <= x"4B"; end if; end process;""",
        'signal line : std_logic_vector(15 downto 0) := x"4F3F"; signal at : integer range 0 to 1;',
    ),
    "a clocked if within a case, and a count with no first value": with_units(
        """process (clk, ms) variable count : integer; begin letter <= x"3F";
        case ms(6 downto 4) is
        when "011" => if rising_edge(clk) then count := count + 1; end if;
          if count = 2 or count = 3 then letter <= x"4F"; end if;
          if count = 10 or count = 11 then letter <= x"4B"; end if;
        when others => null; end case; end process;"""
    ),
    "a signal that is clocked in two choices of a case": with_units(
        """process (clk, ms) begin case ms(3 downto 0) is
        when "0000" => if rising_edge(clk) then held <= x"4F"; end if;
        when "1000" => if rising_edge(clk) and ms(4) = '1' then held <= held - 4; end if;
        when others => null; end case; end process; letter <= held;""",
        f"signal held : {BYTE};",
    ),
    "the vendors' buffers": with_units(
        """u : IBUFG generic map (IOSTANDARD => "LVTTL") port map (I => step(0), O => a);
        v : SB_GB port map (a, b); w : OBUFT port map (c, b, '0');
        letter <= "01001" & not c & "11";""",
        "signal a, b, c : std_logic;",
    ),
    "a process on both edges": with_units(
        """process (clk) begin if rising_edge(clk) then
        letter(3 downto 0) <= '1' & not ms(3) & "11";
        elsif falling_edge(clk) then letter(7 downto 4) <= x"4"; end if; end process;"""
    ),
    "a package in a library of its own, and no space after a number": with_units(
        "letter <= first when step(0) = '0' else x\"4B\" after 1ns;",
        "use mine.letters.all;",
        """library ieee; use ieee.std_logic_1164.all;
        package letters is constant first : std_logic_vector(7downto 0) := x"4F"; end;
        library mine;""",
    ),
}


@needs_ghdl
@pytest.mark.parametrize("project", PROJECTS)
def test_projects_that_ghdl_would_get_wrong(program, run_file, project):
    unused = program("package unused is nonsense end;", name="unused.vhd")
    driver = program(PROJECTS[project], name="a.vhd")
    outcome = run_file(driver, str(unused), "--top", "idiom", "--clock", "1kHz", "--at", "0.1s")
    assert (outcome.text[0], outcome.rules) == ("OK", set())
    assert "GHDL" not in notes_of(outcome)


@needs_ghdl
def test_two_drivers_are_named(program, run_file):
    text = IDIOM.format("""letter <= x"4F" when step(0) = '0' else x"4B";
        process (clk) begin if rising_edge(clk) then letter <= x"4F"; end if; end process;""")
    outcome = run_file(program(text, name="a.vhd"), "--clock", "1kHz", "--at", "0.1s")
    assert re.search(r"a\.vhd:11:\d+: letter is driven from more than one place", notes_of(outcome))


@needs_ghdl
def test_a_vendors_memory_is_filled_from_its_file(program, run_file):
    program("WIDTH=8; DEPTH=4; CONTENT BEGIN 2: 4F; 3: 4B; END;", name="text.mif")
    outcome = run_file(program(with_units(ROM), name="a.vhd"), "--clock", "1kHz", "--at", "0.1s")
    assert (outcome.text[0], outcome.rules) == ("OK", set())


@needs_ghdl
def test_a_verilog_module_beneath_it_gets_its_generics(program, run_file):
    module = "module Pick #(parameter K = 0) (input Which, output [7:0] B);"
    other = program(f'{module} assign B = Which ? K : "O"; endmodule', name="pick.v")
    component = f"""component pick generic (k : integer);
        port (b : out {BYTE}; which : in std_logic); end component;"""
    text = with_units("u : pick generic map (70 + 5) port map (letter, step(0));", component)
    outcome = run_file(program(text, name="a.vhd"), str(other), "--clock=1kHz", "--at=0.1s")
    assert (outcome.text[0], outcome.rules) == ("OK", set())


@needs_ghdl
def test_it_runs_without_what_has_no_source_and_says_so(program, run_file):
    text = with_units("""u : gone port map (clk, letter(0));
        letter(7 downto 1) <= "0100000" when step(0) = '1' else "0100001";""")
    outcome = run_file(program(text, name="a.vhd"), "--clock", "1kHz", "--at", "0.1s")
    assert outcome.text[0] == "B@"
    assert re.search(r"It ran without gone \(\S*a\.vhd:16\)", notes_of(outcome))
    assert "GHDL" not in notes_of(outcome)
