"""The bench round a Verilog driver, and the program that Verilator makes of the two."""

import platform
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.engines.rtl.build import link_with_design
from hd44780_sim.toolchain.cache import cached, digest
from hd44780_sim.toolchain.processes import run_tool
from hd44780_sim.toolchain.programs import announce, find_compiler, run_program
from hd44780_sim.toolchain.simulators import find_verilator

from ..design import WORD, Bench, Bit, Launcher, Port
from ..files import Source, as_bytes

# Registers start at 0 and delays count for nothing, as in an FPGA. The rest are errors by
# default, for things that synthesis tools take.
FLAGS = (
    *("--cc", "--prefix", "Vbench", "-O3", "--x-assign", "0", "--x-initial", "0", "--no-timing"),
    *("-Wno-fatal", "-Wno-lint", "-Wno-style", "-Wno-BLKANDNBLK", "-Wno-PROCASSWIRE"),
    *("-Wno-CONTASSREG", "-Wno-BLKLOOPINIT", "-Werror-INFINITELOOP", "--unroll-count", "1024"),
)
# These keep state where the harness cannot compare it.
_HIDDEN_STATE = re.compile(r"\$(u?random|fopen|dist_)|\[\s*\$?\s*\]|\b(class|string)\b(?!')")
# 0 for the first evaluation, and 1 from then on.
AWAKE = "hd44780_start::awake"
_PACKAGE = "package hd44780_start; bit awake; endpackage"
_DRIVER = "verilated_driver.sv"
_ASIDE = re.compile(r"^[ :]*\.\.\. |note: In file included from")
_LINES_SHOWN = 16


def verilate(text: str, folder: Path, *flags: str) -> None:
    """Leave the C++ in `folder`/obj_dir. An error in the text is the user's."""
    Source(Path(), f"{_PACKAGE}\n{text}").save(folder / _DRIVER)
    result = run_tool([str(find_verilator()), *FLAGS, *flags, _DRIVER], folder)
    if not result.returncode:
        return
    said = result.stderr.decode(errors="replace")
    errors = [
        message
        for message in re.split(r"(?m)^(?=%)", said)
        if message.startswith("%Error") and "Exiting due to" not in message
    ]
    lines = [line for line in "".join(errors).splitlines() if not _ASIDE.search(line)]
    raise InputError("Verilator says:\n" + "\n".join((lines or said.splitlines())[:_LINES_SHOWN]))


def build(
    text: str,
    top: str,
    parameters: Mapping[str, str],
    ports: Sequence[Port],
    bench: Bench,
    title: str = "",
) -> Launcher:
    """`text` is the whole driver, preprocessed. `title` is what the user calls it, if not `top`."""
    text += _bench_text(top, parameters, ports, bench)
    harness = f"#define LINES {len(bench.watched)}\n"
    harness += f"#define HOLDS_ITS_STATE {int(not _HIDDEN_STATE.search(text))}\n"
    harness += Path(__file__).with_name("harness.cpp").read_text()

    def fill(folder: Path) -> None:
        find_compiler()
        announce(f"compiling {title or top} with Verilator (once for each change)")
        verilate(text, folder, "--top-module", "hd44780_bench")
        (folder / "harness.cpp").write_text(harness)
        link_with_design(folder, "harness.cpp", "bench")

    tool = run_program([find_verilator(), "--version"])
    folder = cached(f"drivers/{digest(platform.machine(), tool, FLAGS, harness, text)}", fill)
    return lambda commands, replies: [str(folder / "bench"), commands, replies]


def _bench_text(
    top: str, parameters: Mapping[str, str], ports: Sequence[Port], bench: Bench
) -> str:
    """Two modules, because Verilator shows whether a net is driven only from within.

    It keeps an enable beside each net that may be Z. In the inner module that is the driver's
    own, and a copy that is pulled up agrees with one that is pulled down just where it is set.
    """
    nets = {port: f"p{at}" for at, port in enumerate(ports)}
    watched = list(dict.fromkeys(bit.port for bit in bench.watched))
    sized = {port: f"[{port.width - 1}:0] {net}" for port, net in nets.items()}
    word = f"[{WORD - 1}:0]"
    common = f"input clock, input {word} switches, input {word} outside, output {word} driven"
    settings = ", ".join(f".{name}({as_bytes(value)})" for name, value in parameters.items())
    joined = [port for port in ports if port.direction != "out" or port in watched]

    def joined_bits(bits: Sequence[str]) -> str:
        return "{" + ", ".join(reversed(bits)) + "}"

    def pulled(bit: Bit) -> str:
        return f"pulled[{bench.watched.index(bit)}]" if bit in bench.watched else "1'bz"

    inner = [f"module hd44780_probe({common}{''.join(f', inout {sized[p]}' for p in watched)});"]
    inner += _clocks(bench)
    for port in ports:
        net, size = nets[port], f"[{port.width - 1}:0]"
        if port.direction == "in":
            inner.append(
                f"wire {sized[port]} = {joined_bits([_input(b, bench) for b in port.bits])};"
            )
        elif port in watched:
            inner.append(f"tri1 {size} {net}_up; assign {net}_up = {net};")
            inner.append(f"tri0 {size} {net}_down; assign {net}_down = {net};")
            inner.append(f"wire {size} {net}_driven = ~({net}_up ^ {net}_down);")
        elif port.direction == "inout":
            inner.append(f"tri1 {sized[port]};")  # nothing is there, so it is only pulled up
    driven = [f"{nets[port]}_driven[{offset}]" for port, offset in bench.watched]
    inner.append(f"assign driven = {joined_bits(driven)};")
    arrays = {p: _unpacked(nets[p], p.width, p.width, p.shape) for p in ports if p.shape}
    connections = ", ".join(f".\\{port.name} ({arrays.get(port, nets[port])})" for port in joined)
    inner.append(f"\\{top} {f'#({settings}) ' if settings else ''}driver({connections});")

    own = f"input awake, input {word} pulled, output {word} levels"
    outer = [f"module hd44780_bench({common}, {own});", f"always @* {AWAKE} = awake;"]
    for port in watched:
        is_shared = port.direction == "inout"
        has_loose_bits = is_shared and not {*port.bits} <= {*bench.watched}
        outer.append(f"{'tri1' if has_loose_bits else 'wire'} {sized[port]};")
        if is_shared:
            outer.append(f"assign {nets[port]} = {joined_bits([*map(pulled, port.bits)])};")
    levels = [f"{nets[port]}[{offset}]" for port, offset in bench.watched]
    outer.append(f"assign levels = {joined_bits(levels)};")
    passed = "".join(f", {nets[port]}" for port in watched)
    outer.append(f"hd44780_probe probe(clock, switches, outside, driven{passed});")
    head = ['`line 1 "the bench" 0', "`default_nettype wire"]
    return "\n".join(["", *head, *inner, "endmodule", *outer, "endmodule", ""])


def _unpacked(net: str, end: int, width: int, shape: Sequence[int]) -> str:
    """The `width` bits of a net that lie below `end`, as an array that is filled from the left."""
    if not shape:
        return f"{net}[{end - 1}:{end - width}]"
    size = width // shape[0]
    parts = (_unpacked(net, end - at * size, size, shape[1:]) for at in range(shape[0]))
    return "'{" + ", ".join(parts) + "}"


def _clocks(bench: Bench) -> Iterator[str]:
    """A slower clock's edges fall on the nearest of the fastest's."""
    for at, share in enumerate(bench.clocks.values()):
        if share == 1:
            yield f"wire clock{at} = clock;"
        else:
            step, half = share.as_integer_ratio()
            yield f"reg [31:0] phase{at} = 0; wire clock{at} = phase{at} >= {half};"
            later = f"phase{at} + {step} - (phase{at} + {step} >= {2 * half} ? {2 * half} : 0)"
            yield f"always @(posedge clock or negedge clock) phase{at} <= {later};"


def _input(bit: Bit, bench: Bench) -> str:
    if bit in bench.clocks:
        return f"clock{list(bench.clocks).index(bit)}"
    if bit in bench.switched:
        return f"switches[{bench.switched.index(bit)}]"
    if bit in bench.fed:
        return f"outside[{bench.fed[bit]}]"
    return f"1'b{bench.constants[bit.port] >> bit.offset & 1}"
