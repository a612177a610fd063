"""Making Verilator read a driver as the vendors' synthesis tools do. No line changes its number."""

import re
from collections.abc import Callable, Iterator, Mapping

from pyslang import Diags
from pyslang.parsing import TokenKind
from pyslang.syntax import SyntaxKind

from ..files import Edit, edited, note_on_repair
from ..values import evaluate
from . import ports
from .bench import AWAKE
from .registers import floating_registers, racing_registers
from .syntax import (
    CLOCKED,
    Node,
    Parsed,
    assignments,
    events,
    find,
    is_clocked,
    name_of,
    span,
    text_of,
    uses,
    variables,
)


def repaired(text: str, top: str, parameters: Mapping[str, str], notes: list[str]) -> Parsed:
    parsed = Parsed(text, top, parameters)
    for repair, what in _REPAIRS.items():
        if edits := [edit for module in parsed.modules for edit in repair(module, parsed)]:
            notes.append(note_on_repair(what, [parsed.place(edits[0][0])]))
            parsed = Parsed(edited(parsed.text, edits), top, parameters)
    return parsed


def _within(node: Node, complaints: list[Node]) -> list[Node]:
    start, end = span(node)
    return [each for each in complaints if start <= each.location.offset < end]


def _trailing_commas(module: Node, parsed: Parsed) -> Iterator[Edit]:
    for each in _within(module, parsed.complaints(Diags.MisplacedTrailingSeparator)):
        yield each.location.offset, each.location.offset + 1, " "


def _bare_parameters(module: Node, _: Parsed) -> Iterator[Edit]:
    for each in find(module, "PrimitiveInstantiation"):
        if each.type.kind == TokenKind.Identifier and hasattr(each.delay, "delayValue"):
            yield *span(each.delay.delayValue), f"({text_of(each.delay.delayValue)})"


def _unnamed_instances(module: Node, _: Parsed) -> Iterator[Edit]:
    for instance in find(module, "HierarchicalInstance"):
        if instance.decl is None:
            at = span(instance)[0]
            yield at, at, f" unnamed_{at}"


def _undeclared_flags(module: Node, parsed: Parsed) -> Iterator[Edit]:
    """One that is both set to a bit and tested. A name that is misspelt is seldom both."""
    unknown = {
        each.args[0] for each in _within(module, parsed.complaints(Diags.UndeclaredIdentifier))
    }
    tested = {name_of(n) for test in find(module, "ConditionalPredicate") for n in uses(test)}
    flags = {
        name_of(target)
        for each, target in assignments(module)
        if name_of(target) in unknown & tested and text_of(each)[-4:] in ("1'b0", "1'b1")
    }
    end = span(module.header)[1]
    yield from ((end, end, f" reg {name};") for name in sorted(flags))


def _moving_slices(module: Node, parsed: Parsed) -> Iterator[Edit]:
    """Yosys takes `text[at*8+7:at*8]`, where the standard wants `text[at*8+:8]`."""
    moving = parsed.complaints(Diags.ConstEvalNonConstVariable)
    for select in find(module, "SimpleRangeSelect") if moving else ():
        left, right = text_of(select.left), text_of(select.right)
        names = sorted({*map(name_of, uses(select))})
        trials = ({name: str(base**at) for at, name in enumerate(names, 1)} for base in (2, 3))
        widths = {evaluate(f"({left}) - ({right})", values) for values in trials}
        if _within(select, moving) and len(widths) == 1 and (width := widths.pop()) is not None:
            yield *span(select), f"{right if width > 0 else left} +: {abs(round(width)) + 1}"


def _task_outputs(module: Node, _: Parsed) -> Iterator[Edit]:
    """Verilator loses what `<=` gives to a task's output, where synthesis passes it on."""
    for task in find(module, "TaskDeclaration"):
        outputs, direction = set(), ""
        for port in find(task, "FunctionPort", "PortDeclaration"):
            given = (port.header if hasattr(port, "header") else port).direction
            if (direction := given.rawText if given else direction) == "output":
                outputs |= {each.name.valueText for each in find(port, "Declarator")}
        for each, target in assignments(task):
            if (
                each.kind == SyntaxKind.NonblockingAssignmentExpression
                and name_of(target) in outputs
            ):
                yield *span(each.operatorToken), "="


def _unclocked_always(module: Node, _: Parsed) -> Iterator[Edit]:
    """`always` with nothing to wait for is logic to a synthesiser, and a hang to a simulator."""
    for block in find(module, "AlwaysBlock"):
        if not find(block, "TimingControlStatement", "WaitStatement"):
            yield *span(block.keyword), "always @*"


def _partial_sensitivity(module: Node, _: Parsed) -> Iterator[Edit]:
    """A block that counts the changes in its list would become a loop, so is left as it is."""
    signals = variables(module).keys()
    for block in find(module, "AlwaysBlock"):
        control = getattr(block.statement, "timingControl", None)
        if not control or not control.kind.name.startswith("EventControl") or is_clocked(block):
            continue
        body, given, counts = block.statement.statement, set(), False
        for each, target in assignments(body):
            value = each.right if hasattr(each, "right") else each
            is_own = name_of(target) in map(name_of, uses(value)) and not value.isEquivalentTo(
                target
            )
            counts |= is_own and name_of(target) not in given
            given.add(name_of(target))
        listed = {name_of(each) for each in find(control, "IdentifierName")}
        if not counts and {*map(name_of, uses(body))} & signals - given - listed:
            yield *span(control), "@*"


def _resets_from_the_start(module: Node, parsed: Parsed) -> Iterator[Edit]:
    """A flip-flop is reset by a level. A simulator wants an edge, so give it one as it wakes.

    None is needed where the clock or the reset comes straight from the bench.
    """
    direct = parsed.bench_inputs.get(module.header.name.valueText, set())
    for block in find(module, *CLOCKED):
        edges, tests = [e for e in events(block) if e.edge], find(block, "ConditionalPredicate")
        if len(edges) > 1 and tests and not direct & {text_of(edge.expr) for edge in edges}:
            for edge in edges:
                if any(edge.expr.isEquivalentTo(each) for each in uses(tests[0])):
                    gate = f"& {AWAKE}" if edge.edge.rawText == "posedge" else f"| !{AWAKE}"
                    yield *span(edge.expr), f"({text_of(edge.expr)} {gate})"


def _overlong_numbers(module: Node, _: Parsed) -> Iterator[Edit]:
    for each in find(module, "IntegerVectorExpression"):
        bits = {"b": 1, "o": 3, "h": 4}.get(each.base.rawText[-1].lower(), 0)
        digits, size = each.value.rawText.replace("_", ""), each.size.rawText
        if not size.isdecimal():
            continue
        if bits and len(digits.lstrip("0")) > (most := -(-int(size) // bits)):
            yield *span(each.value), digits[-most:]
        elif not bits and digits.isdecimal() and int(digits).bit_length() > int(size):
            yield *span(each.value), str(int(digits) % (1 << int(size)))


def _wildcards_beside_signals(module: Node, _: Parsed) -> Iterator[Edit]:
    """Verilator takes Z in a choice only if all is constant. The selector's own bits match too."""
    for case in find(module, "CaseStatement"):
        items = [item for item in case.items if hasattr(item, "expressions")]
        choices = [choice for item in items for choice in list(item.expressions)[::2]]
        for choice in choices * (case.caseKeyword.rawText != "case"):
            if choice.kind == SyntaxKind.ConcatenationExpression and uses(choice):
                parts = list(choice.expressions)[::2]
                for at, part in enumerate(parts):
                    if wild := re.fullmatch(r"(?i)(\d+)\s*'[bodh]\s*[z?_]+", text_of(part)):
                        rest = ", ".join(["1'b0", *map(text_of, parts[at + 1 :])])
                        shifted = f"({text_of(case.expr)}) >> ($bits({{{rest}}}) - 1)"
                        yield *span(part), f"{wild[1]}'({shifted})"


def _preset_memories(module: Node, _: Parsed) -> Iterator[Edit]:
    for each in find(module, "AttributeSpec"):
        memory = each.parent.parent
        if each.name.valueText == "ram_init_file" and each.value and hasattr(memory, "declarators"):
            name, end = memory.declarators[0].name.rawText, span(memory)[1]
            yield end, end, f" initial $readmemh({text_of(each.value.expr)}, {name} );"


_REPAIRS: dict[Callable[[Node, Parsed], Iterator[Edit]], str] = {
    _trailing_commas: "a comma at the end of a list is left out",
    _bare_parameters: "one parameter needs no brackets",
    _unnamed_instances: "an instance needs no name",
    ports.repeated_ports: "a port that is listed twice counts once",
    _overlong_numbers: "a number loses the digits that its size has no room for",
    ports.redeclared_ports: "a port may be declared again as a reg or a wire",
    ports.unequal_ranges: "a port has the range of its reg or wire",
    ports.driven_inputs: "a port with no direction that is assigned is an output",
    _wildcards_beside_signals: "a choice of a case may join Z to a signal",
    _preset_memories: "ram_init_file fills its memory",
    _undeclared_flags: "a flag that is not declared has one bit",
    _moving_slices: "a slice may have bounds that move",
    _task_outputs: "<= to a task's output acts at once",
    _unclocked_always: "an always block with no @ is logic",
    _partial_sensitivity: "logic follows every signal that it reads, listed or not",
    _resets_from_the_start: "an asynchronous reset acts from the start, with no edge",
    floating_registers: "Z in a register lets go of its line",
    racing_registers: "= in a clocked block makes a register, and no race",
}
