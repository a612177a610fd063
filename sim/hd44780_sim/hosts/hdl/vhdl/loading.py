"""From VHDL files to a design."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.toolchain.programs import announce

from ..design import Design, Port
from ..files import VERILOG, Source, neighbours, read_source
from ..hierarchy import choose_top, missing_units, note_on_additions
from ..notes import UNCHECKED_NETLIST
from ..values import whole_number
from ..verilog import bench as verilog_bench
from ..verilog.cells import STAND_INS
from ..verilog.loading import load_verilog
from . import text
from .foreign import Foreign
from .gathering import entity_in, gathered, units_of
from .ghdl import Analysed
from .netlist import Untranslatable
from .simulated import Simulated
from .synthesis import synthesised
from .translation import to_verilog


def load_vhdl(
    given: Sequence[Source],
    top: str | None,
    settings: Mapping[str, str],
    scratch: Path,
    verilog: Sequence[Source] = (),
) -> Design:
    """What is missing is looked for in the files beside those given, and then in `verilog`."""
    notes, data = list[str](), list[Path]()
    if not (units := units_of(given)):
        Analysed(given, None, scratch / "vhdl")  # GHDL's own words, if it has any
    name = choose_top(units, top, str(given[0].path), notes).name
    read, sources, units = gathered(given, name, settings, notes, data)
    source, entity = entity_in(sources, name)
    declared = list(text.interface(source.text, entity, "port"))
    modules = [*verilog, *neighbours(given, VERILOG), read_source(STAND_INS)]
    alone = Foreign(sources, units, [])
    linked = Foreign(sources, units, modules) if alone.left_out else alone

    def simulation(ports: Sequence[Port] | None = None) -> Simulated:
        return Simulated(alone.sources, source, entity, scratch / "simulated", ports)

    def translated(way: Foreign) -> tuple[str, list[Port]]:
        translate = partial(to_verilog, title=name, declared=declared, cells=way.cells)
        return synthesised(way.sources, name, scratch / "vhdl", translate)

    if linked.cells:
        with suppress(Untranslatable, InputError):
            netlist, ports = translated(linked)
            whole = load_verilog(
                [Source(Path(f"{source.path}.sv"), netlist), *linked.used, *verilog], name, {}
            )
            notes += [
                *note_on_additions([s for s in linked.used if s not in verilog], STAND_INS),
                UNCHECKED_NETLIST,
            ]
            return whole._replace(
                units=units,
                notes=notes,
                defaults=_defaults(declared, ports),
                sources=[*read, *whole.sources[1:]],
                left_out={**linked.left_out, **whole.left_out},
            )
    Analysed(alone.sources, name, scratch / "vhdl")
    try:
        if any(re.search(r"(?i)\bimpure\b", unit.text) for unit in units):
            raise Untranslatable("synthesis may drop what an impure function does")
        netlist, ports = translated(alone)
    except (Untranslatable, InputError) as reason:
        notes.append(f"GHDL simulated this driver, which is slow. It has no netlist: {reason}")
        announce(
            f"GHDL has no netlist of {name} and simulates it, which may take minutes: {reason}"
        )
        slow = simulation()
        design = Design(units, slow.ports, slow.build, notes, is_slow=True)
    else:
        design = Design(
            units,
            ports,
            lambda plan, _: verilog_bench.build(netlist, name, {}, ports, plan),
            notes,
            build_slow=lambda plan, rate: simulation(ports).build(plan, rate),
        )
    defaults = _defaults(declared, design.ports)
    return design._replace(defaults=defaults, sources=read, data=data, left_out=alone.left_out)


def as_verilog(given: Sequence[Source], name: str, scratch: Path) -> Source:
    """An entity as a module of the same name and ports, with its generics as they are."""
    _, sources, units = gathered(given, name, {}, [], [])
    source, entity = entity_in(sources, name)
    if left_out := Foreign(sources, units, []).left_out:
        raise missing_units(left_out, units)
    declared = list(text.interface(source.text, entity, "port"))
    translate = partial(to_verilog, title=name, declared=declared, cells=[])
    try:
        netlist, _ = synthesised(sources, name, scratch / "vhdl", translate)
    except Untranslatable as reason:
        raise InputError(f"{source.path}: {name} has no netlist: {reason}") from None
    return Source(Path(f"{source.path}.sv"), netlist)


def _defaults(declared: Sequence[text.Declaration], ports: Sequence[Port]) -> dict[str, int]:
    """Those that are plain literals; or the start of a range that 0 is not in."""
    widths, found = {port.name: port.width for port in ports}, {}
    for name, mode, subtype, default, _ in declared:
        if least := re.search(r"(?i)\brange\s+([1-9]\d*)\s+to\b", subtype):
            default = default or least[1]
        if subtype.lower().startswith(("string", "character")):
            value: int | None = int.from_bytes(default[1:-1].encode("latin-1"))
            value = value if default[:1] in "\"'" else None
        elif fill := re.fullmatch(r"(?i)\(\s*others\s*=>\s*'([01])'\s*\)", default):
            value = -int(fill[1])
        else:
            value = whole_number(re.sub(r'^"([01_]+)"$', r"0b\1", default))
        if default and mode == "in" and name in widths and value is not None:
            found[name] = value % (1 << widths[name])
    return found
