"""A bench round any component's Verilog, which gives it inputs and keeps its outputs."""

import pickle
from collections.abc import Callable
from typing import NamedTuple

from amaranth.lib.wiring import In

import hd44780_hdl
from hd44780_hdl.verilog import convert
from hd44780_sim.model import Model, WishboneModel

from ..simulator import build_bench

HISTORY = 32

_TOP = """\
`timescale 1ns / 1ps
module bench;
  reg clk = 0;
  reg [{inputs} - 1:0] inputs;
  reg [7:0] clocks;
  reg go, done = 0;
  wire [{outputs} - 1:0] outputs;
  reg [{history} * {outputs} - 1:0] history;  // before the first edge, then after each
  hd44780 dut (.clk(clk), {connections});
  always @(go) begin
    #1 history = outputs;
    repeat (clocks) begin
      clk = 1;
      #1 clk = 0;
      #1 history = {{history, outputs}};
    end
    done = !done;
  end
endmodule
"""


class Build(NamedTuple):
    """A component with its arguments, which its model takes too."""

    component: str
    arguments: dict

    def design(self, package=hd44780_hdl):
        return getattr(package, self.component)(**self.arguments)

    def model(self):
        return {"Controller": Model, "WishboneController": WishboneModel}[self.component](
            **self.arguments
        )


class Step(NamedTuple):
    """Some inputs change, and then so many edges pass."""

    inputs: dict
    clocks: int
    is_compared: bool = True


def play(build: Build, steps, folder, *, package=hd44780_hdl, change: Callable = str) -> int:
    """How many clocks were compared. A mismatch, an X or a Z is an AssertionError.

    change: gives the Verilog that is to stand in for the design's, such as its netlist.
    """
    design = build.design(package)
    widths, connections = {"inputs": {"rst": 1}, "outputs": {}}, [".rst(inputs[0])"]
    for name, member in design.signature.members.items():
        bus = "inputs" if member.flow == In else "outputs"
        width = len(getattr(design, name))
        connections.append(f".{name}({bus}[{sum(widths[bus].values())} +: {width}])")
        widths[bus][name] = width
    totals = {bus: sum(ports.values()) for bus, ports in widths.items()}
    top = _TOP.format(**totals, history=HISTORY + 1, connections=", ".join(connections))
    sources = {"design.v": change(convert(design, name="hd44780")), "bench.v": top}

    folder.mkdir(parents=True, exist_ok=True)
    (folder / "run.pickle").write_bytes(pickle.dumps((build, widths, list(steps))))
    outcome = folder / "outcome.txt"
    outcome.unlink(missing_ok=True)
    try:
        build_bench(sources, "bench", simulator="icarus").run(
            "cocotb_tests.ports.lockstep",
            folder,
            extra_env={"COCOTB_REWRITE_ASSERTION_FILES": ""},
            log_file=folder / "simulator.log",
        )
    except AssertionError as error:
        raise AssertionError(outcome.read_text() if outcome.exists() else error) from None
    return int(outcome.read_text())
