"""The printed Verilog is proved equivalent to Amaranth's own, for any inputs and for all time."""

import operator
import random
import re
from types import SimpleNamespace

import pytest
from amaranth import Array, Cat, ClockDomain, Const, Instance, Module, Mux, Signal, signed, unsigned
from amaranth.lib import wiring
from amaranth.lib.fifo import SyncFIFO
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator

from hd44780_hdl import (
    Controller,
    ExtensionDriver,
    PanelDriver,
    Tap,
    VgaGenerator,
    Video,
    WishboneController,
)
from hd44780_hdl.core.logic import tabulate
from hd44780_hdl.verilog import convert, convert_with_yosys
from hd44780_sim.toolchain.programs import run_program
from hd44780_sim.toolchain.simulators import find_icarus, find_verilator
from tests.mutation.equivalence import is_equivalent
from tests.mutation.netlist import yosys


def proved_equivalent(make, folder, change=lambda verilog: verilog):
    printed = convert(make(), name="hd44780")
    assert "\\" not in printed, "it went through Yosys"
    (folder / "printed.v").write_text(change(printed))
    (folder / "netlist.v").write_text(convert_with_yosys(make(), name="hd44780"))
    # Mapping a look-up pads its table with X, out of any index's reach. The prover wants none.
    prepare = "read_verilog {0}.v; prep -flatten -top hd44780; techmap t:$shiftx; "
    prepare += "write_rtlil {0}.il; design -reset\n"
    yosys(folder, prepare.format("netlist") + prepare.format("printed"))
    # The prover compares the netlist with itself after a change; this one replaces all of it.
    return is_equivalent(SimpleNamespace(folder=folder), "design -reset\nread_rtlil printed.il")


DESIGNS = {
    "default": lambda: Controller(clock_hz=12e6),
    "filtered": lambda: Controller(
        clock_hz=48e6, chip="ks0066u", font="hebrew", bus="filtered", wake=4, power_on_seed=1
    ),
    "sync": lambda: Controller(clock_hz=540e3, chip="splc780d", bus="sync", ready_port=True),
    "text": lambda: Controller(clock_hz=540e3, text_port="20x4", clock_enable=True),
    "wishbone": lambda: WishboneController(clock_hz=540e3),
    "panel": lambda: PanelDriver(panel="st7789", module="8x1", clock_hz=60e6),
    "tap": lambda: Tap(clock_hz=48e6, module="8x1"),
    "extension": ExtensionDriver,
    "vga": lambda: VgaGenerator(width=640, height=480),
    "video": lambda: Video(module="8x1", width=640, height=480),
}


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS)
def test_each_export_is_equivalent(design, tmp_path):
    assert proved_equivalent(DESIGNS[design], tmp_path)


BINARY = [
    *(operator.add, operator.sub, operator.mul, operator.and_, operator.or_, operator.xor),
    *(operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge),
    lambda a, b: a << b[:2],
    lambda a, b: a >> b[:3],
    # Without the `| 0`, Amaranth's simulator finds stray bits beyond the end of a `~`.
    lambda a, b: (a | 0).bit_select(b[:3], 2),
    lambda a, b: (a | 0).word_select(b[:2], 3),
    lambda a, b: tabulate(lambda x: x * 11 % 32, (Cat(a, b, Const(0, 3)) + 3)[:3], width=5)[1:],
    lambda a, b: Const(0x9C, 8).bit_select(Cat(a, b, Const(0, 3))[:3], 1),
    lambda a, b: Array([a, b, Const(-2)])[b[:2]].as_value(),
    lambda a, b: Mux(a, b, ~b),
    lambda a, b: Cat(x & ~y | a.any() ^ y for x, y in zip(a.rotate_left(1), b, strict=False)),
    lambda a, b: (lambda c: Cat(c & x ^ ~y for x, y in zip(a, b, strict=False)))(
        Const(1) & b.any()
    ),
    lambda a, b: Cat(a == b, a < b).any(),
    Cat,
]
UNARY = [
    *(operator.invert, operator.neg, abs),
    *(operator.methodcaller(name) for name in ("any", "all", "xor", "bool", "as_unsigned")),
    lambda a: Cat(a, 1).as_signed(),
    lambda a: a[1:],
    lambda a: a << 2,
    lambda a: a >> 1,
    lambda a: Cat(a, Const(0, 4))[:4].matches("-10-", "1--1", 6),
]


class Jumble(wiring.Component):
    """Every operator and kind of statement, thrown together by chance."""

    def __init__(self, seed):
        self._chance = random.Random(seed)
        shapes = [unsigned(1), unsigned(3), unsigned(4), signed(2), signed(4)]
        inputs = {f"i{n}": In(shape) for n, shape in enumerate(shapes)}
        outputs = {f"o{n}": Out(self._chance.choice([6, signed(5)]), init=n % 7) for n in range(60)}
        super().__init__(inputs | outputs)
        self.inputs = [getattr(self, name) for name in inputs]
        self.outputs = [getattr(self, name) for name in outputs]

    def _value(self, depth):
        chance = self._chance
        if depth == 0:
            return chance.choice([*self.inputs * 2, Const(chance.randint(-5, 9))])
        if chance.random() < 0.3:
            return chance.choice(UNARY)(self._value(depth - 1))
        return chance.choice(BINARY)(self._value(depth - 1), self._value(chance.randrange(depth)))

    def elaborate(self, platform):
        m = Module()
        for first, second in zip(self.outputs[::2], self.outputs[1::2], strict=True):
            domain = m.d[self._chance.choice(["comb", "sync"])]
            domain += [first.eq(self._value(3)), second[1:].eq(self._value(2))]
            with m.If(self._value(1).as_unsigned()):
                domain += Cat(first[2:4], second[:3]).eq(self._value(2))
            with m.Elif(self._value(1).bool()):
                domain += first.bit_select(self.i1, 2).eq(self._value(1))
            with m.Else(), m.Switch(self.i2):
                with m.Case(3, "1-0-"):
                    domain += Array([first, second])[self.i0].eq(self._value(1))
                with m.Case("0---"):
                    pass
                with m.Default():
                    domain += second.word_select(self.i0, 2).eq(self._value(1))
        return m


class Library(wiring.Component):
    """Somebody else's components, a state machine, a second clock, and each kind of memory port."""

    data: In(4)
    push: In(1)
    slow: In(1)
    oldest: Out(4)
    fresh: Out(4)
    direct: Out(4)
    state: Out(1)
    idle: Out(3, init=5)

    def elaborate(self, platform):
        m = Module()
        m.submodules += (fifo := SyncFIFO(width=4, depth=2))
        m.d.comb += [fifo.w_data.eq(self.data), fifo.w_en.eq(self.push), fifo.r_en.eq(self.slow)]
        m.d.comb += self.oldest.eq(fifo.r_data)
        m.submodules.table = memory = Memory(shape=4, depth=8, init=[3, 1, 4, 1, 5, 9, 2])
        write = memory.write_port(granularity=2)
        fresh, direct = memory.read_port(transparent_for=[write]), memory.read_port(domain="comb")
        m.d.comb += [
            write.addr.eq(self.data),
            write.data.eq(~self.data),
            write.en.eq(self.data[2:]),
        ]
        m.d.comb += [fresh.addr.eq(self.data[1:]), self.fresh.eq(fresh.data)]
        m.d.comb += [direct.addr.eq(self.data), self.direct.eq(direct.data)]
        m.domains.other = other = ClockDomain(reset_less=True, local=True)
        m.d.comb += other.clk.eq(self.slow)
        with m.FSM(domain="other") as machine:
            with m.State("wait"), m.If(self.push):
                m.next = "begin"
            with m.State("begin"):
                m.next = "wait"
        m.d.comb += self.state.eq(machine.ongoing("begin"))
        return m


OTHERS = {"library": Library, "jumble": lambda: Jumble(0)}


@pytest.mark.slow
def test_other_peoples_components_are_equivalent(tmp_path):
    assert proved_equivalent(Library, tmp_path)


@pytest.mark.parametrize("seed", range(3))
def test_every_operator_does_what_amaranths_simulator_does(seed, tmp_path):
    """Yosys cannot be the judge here, since its Verilog differs from that simulator too."""
    design, chance, expected, steps = Jumble(seed), random.Random(seed), [], []

    async def play(context):
        for _ in range(100):
            for signal in design.inputs:
                context.set(signal, level := chance.randrange(1 << len(signal)))
                steps.append(f"{signal.name} = {level};")
            await context.tick()
            expected.append(context.get(Cat(design.outputs)))
            steps.append("step;")

    simulator = Simulator(design)
    simulator.add_clock(1e-6)
    simulator.add_testbench(play)
    simulator.run()
    registers = "".join(f"reg [{len(each) - 1}:0] {each.name};" for each in design.inputs)
    ports = "".join(f", .{each.name}({each.name})" for each in design.inputs)
    outputs = ", ".join(f"top.{each.name}" for each in reversed(design.outputs))
    (tmp_path / "top.v").write_text(
        f"""{convert(Jumble(seed), name="top")}
        module bench; reg clk = 0; {registers} top top (.clk(clk), .rst(1'b0){ports});
        task step; begin #1 clk = 1; #1 clk = 0; $display("%h", {{{outputs}}}); end endtask
        initial begin {" ".join(steps)} end endmodule"""
    )
    run_program([find_icarus(), "top.v"], cwd=tmp_path)
    lines = run_program([find_icarus().with_name("vvp"), "a.out"], cwd=tmp_path).split()
    assert [int(line, 16) for line in lines] == expected


@pytest.mark.slow
@pytest.mark.parametrize(("old", "new"), [("3_1_4", "3_1_5"), ("<= 1'b1", "<= 1'b0")])
def test_the_proof_fails_for_a_small_change(old, new, tmp_path):
    assert not proved_equivalent(Library, tmp_path, lambda verilog: verilog.replace(old, new))


@pytest.mark.parametrize("design", OTHERS)
def test_the_simulators_take_any_design_with_every_width_exact(design, tmp_path):
    (tmp_path / "top.v").write_text(convert(OTHERS[design](), name="top"))
    assert not run_program([find_icarus(), "-g2005", "top.v"], cwd=tmp_path)
    lint = run_program([find_verilator(), "--lint-only", "-Wno-fatal", "top.v"], cwd=tmp_path)
    assert "WIDTH" not in lint


def test_a_reader_finds_the_sources_own_names_and_statements():
    verilog = convert(DESIGNS["default"](), name="lcd")
    assert not re.search(r"\\|\$(?!realtime)|\b_\d+_\b", verilog)
    for line in (
        "module lcd_address_counter (",
        "// The byte that a data read returns",  # a docstring
        "wire reads_status = rw & ~rs;",  # only a Python variable
        "end else if (leaves_group) begin",
    ):
        assert line in verilog
    lines = verilog.splitlines()
    assert len(lines) < 1600 and max(map(len, lines)) <= 103


class Twins(wiring.Component):
    def __init__(self):
        member = In(2)  # its signals all claim one place in the source
        super().__init__({"a": member, "b": member, "y": Out(2), "z": Out(2), "w": Out(2)})

    def elaborate(self, platform):
        m = Module()
        m.d.comb += self.y.eq(Cat(self.a[0], self.b[1]))
        m.d.comb += self.z.eq(Cat(x & ~y for x, y in zip(self.a, self.b, strict=True)))
        m.d.comb += self.w.eq(Cat(self.a[0] ^ 1, self.a[1] ^ 0))
        return m


def test_bits_are_gathered_into_vectors_only_from_one_signal():
    verilog = convert(Twins(), name="top")
    assert "assign y = {b[1], a[0]};" in verilog and "assign z = a & ~b;" in verilog
    assert "assign w = {a[1] ^ 1'b0, a[0] ^ 1'b1};" in verilog


class Primitive(wiring.Component):
    a: In(1)
    y: Out(1)

    def elaborate(self, platform):
        m = Module()
        m.submodules.buffer = Instance("SB_GB", i_I=self.a, o_O=(inner := Signal()))
        m.d.sync += self.y.eq(inner)
        return m


def test_a_vendors_primitive_goes_through_yosys():
    with pytest.warns(UserWarning, match="top has something .*Instance.* so Yosys wrote it"):
        verilog = convert(Primitive(), name="top")
    assert "module top(clk, rst, a, y);" in verilog and "SB_GB" in verilog


def test_an_asic_never_goes_through_yosys_which_would_give_it_initial_values():
    design = Primitive()
    design.target = "asic"
    with pytest.raises(ValueError, match="initial values"):
        convert(design, name="top")
