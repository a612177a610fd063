"""Whole projects: their folders, their vendors' cells, and what they have no source for."""

import pytest

from hd44780_sim.common.errors import InputError
from hd44780_sim.hosts.hdl.loading import load_design
from hd44780_sim.hosts.hdl.verilog.memory_files import for_readmemh

TOP = """
    module {name}(input CLOCK_1MHZ, output LCD_RS, LCD_EN, output [7:0] LCD_DATA);
        wire clk, held;
        wire [7:0] change;
        `include "stepper.vh"
        assign {{LCD_RS, LCD_EN, LCD_DATA}} = {{is_data, strobe, is_data ? code ^ change : code}};
        {body}
    endmodule
"""
CLOCKED = "assign clk = CLOCK_1MHZ;"
MIF = "DEPTH = 16; WIDTH = 8; % a\nb % ADDRESS_RADIX = UNS;\nCONTENT BEGIN -- c\n{}\nEND;"


@pytest.fixture
def save(program, stepper, tmp_path):
    def save(body=CLOCKED, name="top", file="top.v"):
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        return program(TOP.format(name=name, body=body), name=file)

    return save


def test_a_folder_runs_its_projects_top_and_none_of_the_clutter(save, program, run_file, tmp_path):
    save(CLOCKED + "assign change = 1;", "draft", "draft.v")
    save(CLOCKED + "assign change = 2;", "chosen", "a_copy.v")
    save(CLOCKED, "chosen", "src/chosen.v")
    save(CLOCKED + "assign change = 3;", "chosen", "db/chosen.v")
    program("pll pll_inst (.c0(c0_sig));", name="template.v")
    program("entity old is port (a : in bit); end;", name="old.vhd")
    (tmp_path / "encrypted.v").write_bytes(bytes(range(200)))
    settings = "set_global_assignment -name"
    program(
        f"{settings} TOP_LEVEL_ENTITY chosen\n{settings} VERILOG_FILE src/chosen.v", name="p.qsf"
    )
    assert run_file(tmp_path).text[0] == "OK"


@pytest.mark.parametrize("name", ["p.xpr", "old/draft.v"])
def test_no_output_replaces_a_file_of_the_project(save, program, run_file, tmp_path, name):
    save(CLOCKED, "chosen", "chosen.v")
    save(CLOCKED, "draft", "old/draft.v")
    program('<Option Name="TopModule" Val="chosen"/>', name="p.xpr")
    before = (tmp_path / name).read_text()
    assert "is an input" in run_file(tmp_path, "--html", str(tmp_path / name)).printed
    assert (tmp_path / name).read_text() == before


def test_a_copy_gives_way_and_a_top_that_is_a_schematic_is_named(save, program, tmp_path):
    save(CLOCKED + "parameter COPY = 1;", file="top - Copy.v")
    save()
    program("set_global_assignment -name TOP_LEVEL_ENTITY board", name="p.qsf")
    design = load_design([str(tmp_path)], None, {}, tmp_path)
    assert not design.top.parameters and "board, is a schematic" in design.notes[0]


def test_a_port_that_is_declared_again_keeps_its_first_value(save, run_file):
    inner = "module m(input c, output q); reg [7:0] r = 1, q = 2; always @(posedge c) q <= q;"
    assert run_file(save(f"{CLOCKED} m u(clk, change); endmodule {inner}")).text[0] == "MI"


@pytest.mark.usefixtures("ghdl")
@pytest.mark.parametrize(("generics", "text"), [("", "LH"), ("#(.N(1))", "OK")])
def test_vhdl_runs_beneath_verilog_unless_its_generics_are_set(
    save, program, run_file, tmp_path, generics, text
):
    save(f"{CLOCKED} mask {generics} u(.q(change));")
    entity = (
        "entity mask is generic (N : integer := 0); port (q : out bit_vector(7 downto 0)); end;"
    )
    program(entity, 'architecture a of mask is begin q <= x"03"; end;', name="mask.vhd")
    outcome = run_file(tmp_path)
    assert outcome.text[0] == text
    assert ("ran without mask" in outcome.report["notes"][0]) == bool(generics)


def test_a_choice_may_join_a_wildcard_to_a_signal(save, run_file):
    body = """reg [7:0] r; wire [3:0] nine = 9; assign change = r;
        always @* casez ({code, step, us[1:0]})
            {8'dz, nine, 2'b??}: r = 1; default: r = 0; endcase"""
    assert run_file(save(CLOCKED + body)).text[0] == "OJ"


def test_a_pin_that_nothing_drives_is_the_reason(program, run_file):
    text = "module top(input clk, go, output LCD_RS, LCD_EN, output [7:0] LCD_DATA); endmodule"
    outcome = run_file(program(text, name="top.v"))
    assert outcome.status == 2 and "Nothing in top drives LCD_EN" in outcome.printed


def test_a_parameter_needs_no_brackets(save, run_file):
    inner = "module m #(N = 0) (output [7:0] q); assign q = N;"
    assert run_file(save(f"{CLOCKED} m #3 u(change); endmodule {inner}")).text[0] == "LH"


def test_a_register_files_inputs_are_no_displays_pins(save, program, tmp_path):
    save()
    program("module cpu(input clk, input [4:0] rs, input en, output q); endmodule", name="cpu.v")
    program("set_global_assignment -name TOP_LEVEL_ENTITY cpu", name="p.qsf")
    design = load_design([str(tmp_path)], None, {}, tmp_path)
    assert design.top.name == "top" and "cpu, has no display's pins" in design.notes[0]


def test_a_port_keeps_the_range_that_only_one_of_its_declarations_has(program, tmp_path):
    text = "module a(p, q, r); output p, r; output [2:0] q; reg [4:0] p = 1; wire q, r; endmodule"
    design = load_design([str(program(text, name="a.v"))], None, {}, tmp_path)
    assert [port.width for port in design.ports] == [5, 3, 1]


@pytest.mark.parametrize(
    ("body", "ratio"),
    [
        (
            "altpll p(.inclk({1'b0, CLOCK_1MHZ}), .clk(clk), .fbin(loose), .locked(up));"
            'defparam p.clk0_multiply_by = 3, p.lpm_type = "altpll", p.clk0_divide_by = 2;',
            1.5,
        ),
        ("DCM_SP #(.CLKDV_DIVIDE(2.5)) p(.CLKIN(CLOCK_1MHZ), .CLKDV(clk), .LOCKED(up));", 0.4),
        (
            'MMCME2_ADV #(.BANDWIDTH("LOW"), .CLKFBOUT_MULT_F(10.5), .CLKOUT1_DIVIDE(7),'
            ".DIVCLK_DIVIDE(2)) p(.CLKIN1(CLOCK_1MHZ), .CLKOUT0(x), .CLKOUT1(clk), .LOCKED(up));",
            0.75,
        ),
        ("rPLL #(.FBDIV_SEL(3), .IDIV_SEL(1)) p(.CLKIN(CLOCK_1MHZ), .CLKOUT(clk), .LOCK(up));", 2),
    ],
)
def test_a_pll_locks_and_gives_its_rate(save, run_file, body, ratio):
    outcome = run_file(save(f"{body} assign held = !up;"))
    rest = next(note for note in outcome.report["notes"] if "rest from" in note)
    assert outcome.text[0] == "OK"
    locking, late = 2.048, 15 * ("power-on" in outcome.rules)
    assert float(rest.split()[4]) == pytest.approx(locking + late + 37.8 / ratio, abs=0.1)


@pytest.mark.parametrize(
    "body",
    [
        'altsyncram #(.operation_mode("ROM"), .width_a(8), .widthad_a(4), .lpm_hint("x"),'
        '.init_file("../rom.mif")) m(.clock0(clk), .address_a(step), .q_a(change), .aclr0(0));',
        'altsyncram #(.operation_mode("DUAL_PORT"), .width_a(8), .widthad_a(4), .width_b(4),'
        '.widthad_b(5), .address_reg_b("CLOCK0"), .outdata_reg_b("CLOCK0")) m(.clock0(clk),'
        ".wren_a(1), .address_a(step), .data_a({step - 4'd7, 4'd9}), .address_b({step, 1'b1}),"
        ".q_b(change[3:0]));",
        '(* ram_init_file = "rom.mif" *) reg [7:0] rom [0:15]; assign change = rom[step];',
    ],
)
def test_a_memory_gives_its_words(save, program, run_file, tmp_path, body):
    (tmp_path / "data").mkdir()
    program(MIF.format("[0..15] : FF; 8 : 1 2;"), name="data/ROM.mif")
    assert run_file(save(CLOCKED + body)).text[0] == "NI"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.mif", MIF.format("[9..11] : A -1;"), "@9 a @a ff @b a"),
        ("a.hex", ":04000300123400565D\n:00000001FF", "@3 1234 @4 56"),
        ("a.hex", "12 34", "12 34"),
    ],
)
def test_a_memorys_file_is_read(program, name, text, words):
    assert for_readmemh(program(text, name=name), 12).read_text().split() == words.split()


@pytest.mark.parametrize("text", ["", " \n"])
def test_an_empty_mif_is_refused(program, text):
    with pytest.raises(InputError, match=r"a\.mif: a \.mif needs WIDTH"):
        for_readmemh(program(text, name="a.mif"), 8)


def test_a_fault_in_a_mif_is_placed(program):
    with pytest.raises(InputError, match=r"a\.mif:5: .* is not ADDRESS : DATA"):
        for_readmemh(program(MIF.format("0 : 1;\nA : 1;"), name="a.mif"), 8)


def test_it_runs_without_a_unit_that_has_no_source_and_says_so(save, run_file):
    outcome = run_file(save(CLOCKED + "sensor s(clk, flag); defparam s.N = 1; assign held = flag;"))
    assert (outcome.status, outcome.text[0]) == (0, "OK")
    assert "It ran without sensor" in outcome.report["notes"][0]


def test_if_it_then_shows_nothing_that_unit_is_the_reason(save, run_file):
    outcome = run_file(save("clk_wiz_0 c(CLOCK_1MHZ, clk);"))
    assert outcome.status == 2 and "top.v:7: clk_wiz_0 is a primitive" in outcome.printed


def test_a_missing_unit_that_is_looked_into_is_the_reason(save, run_file):
    outcome = run_file(save(CLOCKED + "sensor s(clk); assign change = s.value;"))
    assert outcome.status == 2 and "top.v:7: sensor has no source" in outcome.printed


def test_a_soft_processor_is_refused_at_once(save, tmp_path):
    with pytest.raises(InputError, match=r"top\.v:7: sys_nios2_gen2_0 is part of a soft processor"):
        load_design([str(save("sys_nios2_gen2_0 cpu(clk);"))], None, {}, tmp_path)


def test_the_empty_shell_of_a_core_counts_as_no_source(save, tmp_path):
    top = save(CLOCKED + "rom r(change); endmodule module rom(q); output [7:0] q;")
    assert [*load_design([str(top)], None, {}, tmp_path).left_out] == ["rom"]
