"""Making GHDL read and simulate a driver as an FPGA would run it. No line changes its number."""

import re
from collections.abc import Iterator

from ..files import Edit, Source, edited
from ..values import evaluate
from . import text

BITS = ("std_logic", "std_ulogic", "bit", "boolean")
VECTORS = ("std_logic_vector", "std_ulogic_vector", "bit_vector", "unsigned", "signed")

_CASE = re.compile(
    r"(?is)\bend\s+case\b|\bcase\b(?P<subject>[^;]*?)\bis\b|\bwhen\s+(?P<choice>[^;=]*?)\s*=>"
)
_SELECTED = re.compile(r"(?i)\bwhen\s+(?P<choice>[^,;]*?)\s*[,;]")
_SIGNED = re.compile(
    r"(?i)\b(?:signal|variable)\s[\w\s,]+:\s*integer(?:\s+range\s*-[^;:]*\bto\s+\w[^;:]*)?(?=\s*;)"
)
_COUNTER = re.compile(
    r"(?i)\b(?:signal|variable)\s([\w\s,]+):\s*(?:integer|natural)\s+range\s+0\s+to\s([^;:]+)"
)


def kind_of(subtype: str) -> str:
    return re.split(r"\W", subtype.lower())[0]


def is_clocked(process: str) -> bool:
    """On an edge; or else it counts the changes in its list, and as logic would be a loop."""
    counts = r"\b(\w+)\s*<=[\s(]*(?:\1\s*[-+]|not\s+\1\b)"
    return bool(re.search(rf"(?i)_edge\b|'\s*event|{counts}", process))


def integers_at_zero(source: Source) -> Source:
    """As in an FPGA. To VHDL, one with no first value starts at its most negative."""
    code = text.code_of(source.text)
    ends = [match.end() for match in _SIGNED.finditer(code)]
    edits = [(at, at, " := 0") for at in ends if code.count("(", 0, at) == code.count(")", 0, at)]
    return source._replace(text=edited(source.text, edits))


def as_after_loading(source: Source) -> Source:
    """An FPGA's registers start at 0, where a simulator's would stay unknown.

    An inout port that is only read is no register, and must leave its line alone.
    """

    def first_value(subtype: str, level: str = "0") -> str:
        kind = kind_of(subtype)
        if kind in VECTORS and "(" in subtype:
            return f" := (others => '{level}')"
        return " := 0" if subtype.lower() == "integer" else f" := '{level}'" * (kind in BITS[:2])

    code, content = text.code_of(source.text), source.text
    declared = r"(?i)(?:\b(?:signal|variable)\s[\w\s,]+:(?!\s*(?:in|out|inout)\b))([^;:]*);"
    places = {match.end(1): match[1].strip() for match in re.finditer(declared, code)}
    values = {end: first_value(t) for end, t in places.items() if t.count("(") == t.count(")")}
    for entity in text.pieces_of(source, "entity"):
        for port in text.interface(content, entity, "port"):
            if port.mode != "in" and not port.default:
                is_assigned = re.search(rf"(?i)\b{port.name}\s*(\([^;=]*\)\s*)?<=", code)
                is_line = port.mode == "inout" and kind_of(port.subtype).startswith("std_logic")
                values.setdefault(port.span[1], first_value(port.subtype))
                if is_line and not is_assigned:  # and any that are declared together with it
                    values[port.span[1]] = first_value(port.subtype, "Z")
    return source._replace(text=edited(content, [(end, end, values[end]) for end in values]))


def with_whole_sensitivity(source: Source) -> Source:
    """A synthesiser pays no heed to a list that lacks a signal. This needs VHDL-2008."""
    pattern = r"(?is)\bprocess\s*\(([^)]*)\)(.*?)\bend\s+process"
    edits = [
        (*process.span(1), "all")
        for process in re.finditer(pattern, text.code_of(source.text))
        if "(" not in process[1] and not is_clocked(process[2])
    ]
    return source._replace(text=edited(source.text, edits))


def with_whole_counters(source: Source) -> Source:
    """A register for `range 0 to 50` has six bits, so it counts on to 63 and then wraps."""
    content, code = source.text, text.code_of(source.text)
    constants = {each.name: each.default for each in text.constants(code)}
    for entity in text.pieces_of(source, "entity"):
        constants |= {g.name: g.default for g in text.interface(content, entity, "generic")}
    edits = []
    for match in _COUNTER.finditer(code):
        names, last = "|".join(re.findall(r"\w+", match[1])), evaluate(match[2], constants)
        # A `case` would no longer cover it, and an attribute would change.
        is_bound = re.search(rf"(?i)\b(?:case|with)[\s(]+(?:{names})\b|\b(?:{names})\s*'", code)
        has_others = is_bound and "'" not in is_bound[0] and _has_others(code, is_bound.end())
        declarations = re.findall(rf"(?i)\b(?:{names})\s*(?:,[\w\s,]*)?:(?!=)", code)
        if last is None or not 0 < last < 1 << 30 or (is_bound and not has_others):
            continue
        size = 1 << int(last).bit_length()
        if len(declarations) == 1:
            edits.append((*match.span(2), f"{size - 1} "))
            for step in re.finditer(rf"(?i)\b({names})\s*[<:]=\s*(\w+\s*[-+]\s*\w+)\s*;", code):
                edits.append((*step.span(2), f"({step[2]}) mod {size}"))
    return source._replace(text=edited(content, edits))


def generic_choices(source: Source) -> Iterator[Edit]:
    """Quartus takes a choice with a generic or a call in it. Here that `case` is an `if`."""
    code = text.code_of(source.text)
    entities = text.pieces_of(source, "entity")
    names = {g.name.lower() for e in entities for g in text.interface(source.text, e, "generic")}
    names |= {"conv_std_logic_vector", "to_unsigned"}
    for each in text.constants(code):
        if names & {*re.findall(r"\w+", each.default.lower())}:
            names.add(each.name.lower())
    for head, *choices, end in _cases(code):
        if names & {word for c in choices for word in re.findall(r"\w+", c["choice"].lower())}:
            yield *head.span(), "if false then"
            for choice in choices:
                ends = (re.split(r"(?i)\bto\b", each) for each in choice["choice"].split("|"))
                value = f"({head['subject']})"
                tests = (f"({value} >= {each[0]} and {value} <= {each[-1]})" for each in ends)
                test = f"elsif {' or '.join(tests)} then ".replace("\n", " ")
                yield *choice.span(), "else " if choice["choice"].lower() == "others" else test
            yield *end.span(), "end if"


def binary_choices(source: Source) -> Iterator[Edit]:
    """Quartus needs no `others` where every pattern of 0 and 1 has a choice. The last is that."""
    code = text.code_of(source.text)
    selections = [
        [*_SELECTED.finditer(code, *statement.span())]
        for statement in re.finditer(r"(?i)\bwith\b[^;]*\bselect\b[^;]*;", code)
    ]
    for choices in (*(case[1:-1] for case in _cases(code)), *selections):
        listed = {each.strip().lower() for c in choices for each in c["choice"].split("|")}
        if listed and all(
            re.fullmatch(r"""'[01]'|"[01]+"|x"[\da-f]+\"""", each) for each in listed
        ):
            one = min(listed)
            if len(listed) == (16 ** (len(one) - 3) if one[0] == "x" else 2 ** (len(one) - 2)):
                yield *choices[-1].span("choice"), "others"


def spaced_numbers(source: Source) -> Iterator[Edit]:
    for match in re.finditer(
        r'(?i)"[^"\n]*"|(?<![\w#])(\d[\d_]*)(?=(?:[fpnum]s|(?:down)?to|then|and|or|loop|when|else)\b)',
        text.code_of(source.text),
    ):
        if match[1]:
            yield match.end(), match.end(), " "


def one_arithmetic(source: Source) -> Iterator[Edit]:
    """Two packages that both declare `unsigned` hide each other's. Older tools let one win."""
    code = text.code_of(source.text)
    older, newer = (
        [*re.finditer(rf"(?i)\bieee\.{name}\.all\b", code)]
        for name in ("std_logic_arith", "numeric_std")
    )
    if older and newer and len(text.pieces_of(source, "entity")) == 1:
        if re.search(r"(?i)\b(to_integer|to_(un)?signed|resize)\b", code):
            kept = [(*each.span(), "ieee.std_logic_arith.conv_std_logic_vector") for each in older]
        else:
            kept = [(*each.span(), "ieee.std_logic_arith.all") for each in newer]
        yield from kept if re.search(r"(?i)\b(un)?signed\b", code) else ()


def _cases(code: str) -> Iterator[list[re.Match[str]]]:
    """Each one's head, with its `subject`, then each `choice`, and its end."""
    begun: list[list[re.Match[str]]] = []
    for match in _CASE.finditer(code):
        if match["subject"]:
            begun.append([match])
        elif begun and match["choice"]:
            begun[-1].append(match)
        elif begun:
            yield [*begun.pop(), match]


def _has_others(code: str, start: int) -> bool:
    """Whether the `case` that begins there, or one within it, has that choice."""
    return bool(re.match(r"(?is)(?:(?!\bend\s+case\b).)*?\bwhen\s+others\b", code[start:]))
