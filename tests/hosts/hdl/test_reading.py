"""What is made of Verilog before any simulator sees it."""

import pytest

from hd44780_sim.common.errors import InputError
from hd44780_sim.hosts.hdl.loading import load_design

PORTS = "input clk, rst, input [3:0] a, output reg [3:0] y"


@pytest.fixture
def load(program, tmp_path):
    return lambda text, name="top.v": load_design(
        [str(program(text, name=name))], None, {}, tmp_path
    )


@pytest.mark.parametrize(
    "body",
    [
        "always @(posedge clk) y <= a ==? 4'b1zzz;",
        "always @(posedge clk) casez (a) 4'b1zzz: y <= 1; endcase",
        "localparam K = 1; always @(a) y = a[K*2+1:K*2];",
        "reg t; always @(posedge clk) begin t = a[0]; y <= t; end",
        "always @(posedge clk or posedge rst) if (rst) y <= 0; else y <= a;",
        "inner u(.c(clk), .r(rst)); endmodule module inner(input c, r); reg q;\n"
        "always @(posedge c or posedge r) if (r) q <= 0; else q <= !q;",
        'wire [63:0] text = "{a,} 8\'bz"; // always begin',
    ],
)
def test_what_needs_no_repair_gets_none(load, body):
    assert load(f"module top({PORTS});\n{body}\nendmodule").notes == []


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("always @* y = {a[0], a[1],};", "a comma at the end"),
        ("inner #(2) (clk); endmodule module inner #(N = 1) (input c);", "needs no name"),
        ("wire [63:0] t; always @* y = t[63-a*4:60-a*4];", "bounds that move"),
        ("always @* y = 4'hff;", "loses the digits"),
        ("m u(a); endmodule module m(input c, wire d); assign d = c;", "is an output"),
        ("m u(a); endmodule module m(q); output q; reg [3:0] p, q = 1;", "range of its reg"),
        ("always y = a;", "no @ is logic"),
        ("always @(rst) y = a;", "listed or not"),
        ("always @(posedge clk) y <= 'z;", "Z in a register"),
        ("always @(posedge clk) y = a;", "and no race"),
        ("task t(output reg o); o <= 1; endtask", "task's output"),
        ("reg c, r; always @(posedge c, negedge r) if (!r) y <= 1;", "asynchronous reset"),
        ("// synthesis translate_off\nrubbish\n// synthesis translate_on", "translate_off"),
    ],
)
def test_each_repair_is_named_with_its_place(load, body, words):
    (note,) = load(f"module top({PORTS});\n\n{body}\nendmodule").notes
    assert words in note and note.endswith("top.v:3).")


def test_a_later_keyword_is_a_name_in_verilog_only(load):
    text = "module wildcard(input clk, output [0:3] bit, output do); reg checker; endmodule"
    design = load(text)
    assert [str(port.bits[0]) for port in design.ports] == ["clk", "bit[3]", "do"]
    with pytest.raises(InputError, match=r"top\.sv:1:"):
        load(text, "top.sv")


def test_all_missing_cells_are_named_at_once(load):
    with pytest.raises(InputError) as refusal:
        load("module top(output e);\nBUFG b(e, c);\nOSCH d(c);\ngone g(c);\nendmodule")
    first, second, _ = str(refusal.value).splitlines()
    assert "top.v:3: OSCH is a primitive" in first and "top.v:4: gone has no source" in second


def test_a_fault_in_a_file_that_is_not_needed_does_not_matter(program, tmp_path):
    good = program("module top(input clk, output rs, e); endmodule", name="top.v")
    bad = program("module draft(input a); wire w = ; endmodule\ntimescale 1ns;", name="draft.v")
    assert load_design([str(good), str(bad)], None, {}, tmp_path).top.name == "top"
    with pytest.raises(InputError, match=r"draft\.v:1:\d+: expected expression"):
        load_design([str(good), str(bad)], "draft", {}, tmp_path)


def test_a_file_that_is_cut_short_is_blamed_and_no_other(program, tmp_path):
    cut = program("module cut(input a);\nalways @(a) begin", name="cut.v")
    top = program("`resetall\nmodule top(input clk, output rs, e); endmodule", name="top.v")
    assert load_design([str(top), str(cut)], None, {}, tmp_path).top.name == "top"
    with pytest.raises(InputError, match=r"^\S*cut\.v:2:"):
        load_design([str(cut), str(top)], "cut", {}, tmp_path)
