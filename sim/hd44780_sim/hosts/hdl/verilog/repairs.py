"""Making Verilator read a driver as the vendors' synthesis tools do. No line changes its number."""

import re
from collections.abc import Iterable, Iterator

from ..files import Edit, blanked, closing, edited
from .bench import AWAKE
from .text import code_of, modules, procedural

_Z = re.compile(r"(?i)(\d*\s*'\s*[bh]?\s*)([\da-fx_]*z[\da-fxz_]*)\b")
_TARGET = r"(?<![\w.'$])({})\s*((?:\[[^;\]]*\]\s*)?)(<?=)(?!=)([^;]*);"
_NEXT_ITEM = re.compile(r"\b(?:always\w*|assign|initial|function|task|generate|endmodule)\b")
_BEFORE_STATEMENT = re.compile(r"(?:[;):*]|\b(?:begin|else|end|endcase|default|always_\w+))\s*\Z")


def repaired(text: str) -> str:
    code = code_of(text)
    mends = (
        _moving_slices,
        _resets_from_the_start,
        _task_outputs,
        _partial_sensitivity,
        _repeated_ports,
    )
    text = edited(text, [edit for mend in mends for edit in mend(code)])
    text = edited(text, _trailing_commas(text, code_of(text)))
    code = code_of(text)
    found = modules(code)
    edits = [*_unclocked_always(code), *_unnamed_instances(code, [m[1] for m in found])]
    seen = set()
    for module in found:
        if module[1] in seen:  # the same file twice, or one that another includes
            edits = [edit for edit in edits if not module.start() <= edit[0] < module.end()]
            edits.append((*module.span(), _only_directives(text[slice(*module.span())])))
        else:
            edits += _floating_registers(text, code, module)
        seen.add(module[1])
    return edited(text, edits)


def with_flag_declared(text: str, name: str) -> str | None:
    """If it is both set to a bit and tested. A name that is misspelt is seldom both."""
    for module in modules(code_of(text)):
        is_set = re.search(rf"\b{name}\s*<?=\s*1'b[01]\s*;", module[0])
        is_tested = re.search(rf"\bif\b[^;]*?[(&|!~]\s*{name}\s*(?:[)&|]|[=!]=)", module[0])
        is_declared = re.search(rf"\b(?:reg|logic|wire|integer)\b[^;]*\b{name}\b", module[0])
        if is_set and is_tested and not is_declared:
            at = module.start() + module[0].index(";") + 1
            return f"{text[:at]} reg {name};{text[at:]}"
    return None


def _only_directives(text: str) -> str:
    return "\n".join(line if line.startswith("`line") else "" for line in text.split("\n"))


def _unclocked_always(code: str) -> Iterator[Edit]:
    """`always` with nothing to wait for is logic to a synthesiser, and a hang to a simulator."""
    for match in re.finditer(r"\balways\b(?!\s*(?:begin\s*)?(?:[@#]|wait\b))", code):
        yield *match.span(), "always @*"


def _partial_sensitivity(code: str) -> Iterator[Edit]:
    """Synthesis makes logic of `always @(a)`, which heeds every signal that it reads.

    A block that counts the changes of `a` would then be a loop, so that is left as it is.
    """
    for match in re.finditer(r"\balways\s*@\s*(\([^();*]*\)|\w+)", code):
        end = _NEXT_ITEM.search(code, match.end())
        body = procedural(code[match.end() : end.start() if end else len(code)])
        if not (re.search(r"\b(?:pos|neg)?edge\b", match[1]) or "@" in body or _counts(body)):
            yield *match.span(1), "*" + blanked(match[1])


def _counts(body: str) -> bool:
    """Whether it makes a variable from its own value, without first giving it another."""
    given = set()
    for name, _, _, value in re.findall(_TARGET.format(r"[a-zA-Z_]\w*"), body):
        if name not in given and re.search(rf"\b{name}\b", value) and value.strip() != name:
            return True
        given.add(name)
    return False


def _trailing_commas(text: str, code: str) -> Iterator[Edit]:
    """Quartus takes `{a, b,}`. In `code` a string is blank, so that is no sign of one."""
    for match in re.finditer(r",\s*\}", code):
        if '"' not in re.sub(r"(?m)^\s*`line .*", "", text[slice(*match.span())]):
            yield match.start(), match.start() + 1, " "


def _repeated_ports(code: str) -> Iterator[Edit]:
    """Quartus takes a name twice in a module's list. Nothing may be joined to that by place."""
    for header in re.finditer(r"\bmodule\s+(\w+)\s*\(\s*(\w+)((?:\s*,\s*\w+)+)\s*\)", code):
        seen = {header[2]}
        for port in re.compile(r",\s*(\w+)").finditer(code, *header.span(3)):
            if port[1] in seen and len(re.findall(rf"\b{header[1]}\b", code)) == 1:
                yield *port.span(), blanked(port[0])
            seen.add(port[1])


def _moving_slices(code: str) -> Iterator[Edit]:
    """Yosys takes `text[at*8+7:at*8]`, where the standard wants `text[at*8+:8]`."""
    for match in re.finditer(r"\b(\w+)\[([\w* ]*\*[\w* ]*?) *\+ *(\d+) *: *\2 *\]", code):
        if match[1] not in ("input", "output", "inout", "reg", "wire", "logic", "signed"):
            yield match.end(2), match.end(), f" +: {int(match[3]) + 1}]"


def _resets_from_the_start(code: str) -> Iterator[Edit]:
    """A flip-flop is reset by a level. A simulator wants an edge, so give it one as it wakes."""
    for block in re.finditer(r"@\s*\(([^();]*edge[^();]*edge[^();]*)\)[^@]*?\bif\b([^;]*)", code):
        for event in re.compile(r"(pos|neg)edge\s+(\w+(?:\[\d+\])?)").finditer(
            code, *block.span(1)
        ):
            tested = block[2][: closing(block[2], 0)]
            if re.search(rf"\b{re.escape(event[2])}(?!\w)", tested):
                gate = f"& {AWAKE}" if event[1] == "pos" else f"| !{AWAKE}"
                yield *event.span(2), f"({event[2]} {gate})"


def _task_outputs(code: str) -> Iterator[Edit]:
    """Verilator loses what `<=` gives to a task's output, where synthesis passes it on."""
    for task in re.finditer(r"(?s)\btask\b.*?\bendtask\b", code):
        for name in re.findall(r"\boutput\b[^;,)]*?(\w+)\s*[;,)]", task[0]):
            assignment = re.compile(rf"(?:[;):]|\b(?:begin|else|end))\s*{name}\s*(<)=")
            yield from ((*match.span(1), " ") for match in assignment.finditer(code, *task.span()))


def _unnamed_instances(code: str, names: Iterable[str]) -> Iterator[Edit]:
    for name in set(names):
        for match in re.finditer(rf"(?:;|\bend)\s*{name}(?=\s*\()", code):
            yield match.end(), match.end(), f" unnamed_{match.end()}"


def _floating_registers(text: str, code: str, module: re.Match[str]) -> Iterator[Edit]:
    """Verilator cannot keep Z in a register. So keep two, one with 1 for each Z and one with 0."""
    start, end = module.span()
    if not _Z.search(code, start, end):
        return
    statements = [
        match
        for match in re.compile(_TARGET.format(r"[a-zA-Z_]\w*")).finditer(
            procedural(code), start, end
        )
        if _BEFORE_STATEMENT.search(code[max(match.start() - 200, 0) : match.start()])
    ]
    floating = {match[1] for match in statements if _Z.search(match[4])}
    declared = r"\b(?:reg|logic)\b\s*(\[[^\]]*\])?[^;()\[]*?\b{}\b(\s*=[^,;)]*)?"
    floating |= {
        name
        for name in {match[1] for match in statements}
        if (found := re.search(declared.format(name), module[0])) and _Z.search(found[2] or "")
    }
    tail = ""
    for name in sorted(floating):
        declaration = re.compile(declared.format(name)).search(code, start, end)
        if not declaration:
            continue
        size, first = " ".join((declaration[1] or "[0:0]").split()), declaration[2] or ""
        if first:
            yield *declaration.span(2), blanked(first)
        for digit in "01":
            tail += f"reg {size} {name}__{digit}{_with_z_as(digit, first)}; "
        bit = f"{name}__bit"
        tail += (
            f"for (genvar {bit} = $low({name}__0); {bit} <= $high({name}__0); {bit}++) "
            f"assign {name}{f'[{bit}]' if declaration[1] else ''} = "
            f"{name}__0[{bit}] == {name}__1[{bit}] ? {name}__0[{bit}] : 1'bz; "
        )
        for match in statements:
            if match[1] == name:
                rest = re.sub(r"(?m)^\s*`line .*", "", text[match.end(1) : match.end()])
                copies = (name + f"__{d}" + _with_z_as(d, rest, floating) for d in "01")
                lines = _only_directives("x" + text[match.start() : match.end()] + "x")
                yield *match.span(), f"begin {' '.join(copies)} end{lines}"
    yield end - len("endmodule"), end - len("endmodule"), tail


def _with_z_as(digit: str, text: str, floating: Iterable[str] = ()) -> str:
    def literal(match: re.Match[str]) -> str:
        size, digits = match[1], match[2].lower().replace("_", "")
        one = "f" if "h" in size.lower() else "1"
        if digit == "1" and set(digits) == {"z"}:  # it fills the whole width
            return f"(~{size}0)"
        if digit == "1" and digits[0] == "z" and (width := re.match(r"\d+", size)):
            digits = digits.rjust(-(-int(width[0]) // (4 if one == "f" else 1)), "z")
        return size + digits.replace("z", one if digit == "1" else "0")

    for name in floating:  # a plain copy keeps its Z
        text = re.sub(rf"=\s*{name}\s*;", f"= {name}__{digit};", text)
    return _Z.sub(literal, text).replace("\n", " ")
