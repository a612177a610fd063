"""Valid Verilog that is free of races must put on its pins what Icarus says that it does."""

import random
import subprocess

import pytest

from hd44780_sim.hosts.hdl.design import Bench, Bit
from hd44780_sim.hosts.hdl.loading import load_design
from hd44780_sim.hosts.hdl.pins import Pins
from hd44780_sim.hosts.hdl.process import Process
from hd44780_sim.toolchain.simulators import find_icarus

CLOCKS, PARTS = 300, 16
# Each gives the four bits of `y` from the bits of `n`. Most look like something to be repaired.
FORMS = [
    "always @(posedge clk) y <= (n[{a}+:4] ==? 4'b{pattern}) ? {e} : {f};",
    "always @(posedge clk) casez (n[{a}+:4]) 4'b{pattern}: y <= {e}; default: y <= {f}; endcase",
    "always @(posedge clk) y <= n[{a}] ? {e} : 4'bzzzz;",
    "always @(posedge clk) if (n[{a}]) y <= {{2'bz, n[{b}+:2]}}; else if (n[{b}]) y <= {e};",
    "always @(posedge clk) begin y[1:0] <= {e}; y[3:2] <= n[{a}] ? 2'b1z : 2'b0z; end",
    "reg [3:0] r = 4'hz; always @(posedge clk) begin if (n[{a}]) r <= {e}; y <= r; end",
    "reg r; always @(posedge clk) {{r, y}} <= n[{a}] ? {{1'b1, {{4{{1'bz}}}}}} : {{1'b0, {e}}};",
    "always @(posedge clk) y <= n[{a}+:4] !=? 4'bz10z ? {e} : {f};",
    "always @(posedge clk) begin y = {e}; if (y <= {f}) y = y + 1; end",
    "integer i; always @(posedge clk) for (i = 0; i <= 3; i = i + 1) y[i] = n[i + {a}] ^ y[0];",
    "always @(posedge clk) begin : own reg [3:0] n_z; n_z = {e}; y <= n_z <= {f}; end",
    'wire [63:0] s = "8\'bz,}}\\337;"; always @(posedge clk) y <= s[n[{a}+:3]*8+:4];',
    "localparam K = 2; always @(posedge clk) y <= n[K*2+3:K*2] /* always */ ^ {e};",
    "reg [3:0] r; always @(n or clk) r = {e}; always @(negedge clk) if (n > 9) y <= r;",
    "function [3:0] f(input [3:0] v); f = v <= 7 ? v : ~v; endfunction\n"
    "always @(posedge clk) y <= f({e});",
    "task t(input [3:0] v, output [3:0] w); w = v <= 3; endtask\nalways @(posedge clk) t({e}, y);",
    "`define PICK{a}(p, q) ((p) > (q) ? (p) : (q))\n"
    "always @(posedge clk) y <= `PICK{a}({e}, {f}); // 4'bzzzz",
    "reg clear = 0; always @(negedge clk) clear <= &n[{a}+:2];\n"
    "always @(posedge clk or posedge clear) if (clear) y <= 5; else y <= y + {e};",
    "reg [3:0] \\end-z = 0; always @(posedge clk) begin \\end-z = {e}; y <= \\end-z ; end",
]


def driver(seed):
    chance = random.Random(seed)

    def value():
        left, right = (f"n[{chance.randrange(12)}+:4]" for _ in range(2))
        return f"({left} {chance.choice('+-^&|')} {right})"

    forms = [FORMS[(seed * PARTS + at) % len(FORMS)] for at in range(PARTS)]
    parts = [
        f"module part{at}(input clk, input [15:0] n, output reg [3:0] y = 0);\n"
        + form.format(
            a=chance.randrange(12),
            b=chance.randrange(12),
            e=value(),
            f=value(),
            pattern="".join(chance.sample("01zz?", 4)),
        )
        + "\nendmodule\n"
        for at, form in enumerate(forms)
    ]
    uses = "".join(f"part{at} u{at}(clk, n, y{at});\n" for at in range(PARTS))
    outputs = ", ".join(f"y{at}" for at in range(PARTS))
    return (
        f"{''.join(parts)}module top(input clk, output [3:0] {outputs});\n"
        f"reg [15:0] n = {seed}; always @(posedge clk) n <= n * 25173 + 13849;\n{uses}endmodule\n"
    )


def by_icarus(path):
    ports = ", ".join(f"y[{4 * at}+:4]" for at in range(PARTS))
    bench = path.with_name("bench.sv")
    bench.write_text(
        f"module bench; reg clk = 0; wire [{4 * PARTS - 1}:0] y; top u(clk, {ports});\n"
        f'initial repeat ({2 * CLOCKS}) begin #1 clk = !clk; #1 $display("%b", y); end endmodule'
    )
    icarus, program = find_icarus(), path.with_name("bench.vvp")
    subprocess.run([icarus, "-g2012", "-o", program, bench, path], check=True)
    return subprocess.check_output([icarus.with_name("vvp"), program], text=True).split()


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3))])
def test_the_pins_are_those_of_icarus(seed, program, tmp_path):
    path = program(driver(seed), name="top.sv")
    design = load_design([str(path)], None, {}, tmp_path)
    clock, *outputs = design.ports
    watched = [bit for port in outputs for bit in port.bits]
    launcher, ours = design.build(Bench({Bit(clock): 1}, {}, [], watched, {}), 1), []
    with Process(launcher, Pins(watched, {}, {}, [])) as process:
        for _ in range(2 * CLOCKS):
            process.send(1, 0, 0)
            for _, (levels, driven, _) in process.receive():
                letters = ("z01"[(driven >> at & 1) + (levels >> at & 1)] for at in range(64))
                pins = "".join(letters)[::-1]
            ours.append(pins)
    assert ours == by_icarus(path)
    assert len(set(ours)) > CLOCKS / 2
