"""`=` in a clocked block makes a register, whose old value all other blocks see at that edge.

In a simulator it is a race, and which value they see depends on the order of the blocks. So the
block is given a copy to work on, and passes that on with `<=` at its end.
"""

import re
from collections.abc import Iterator

from ..files import Edit, blanked, closing, edited
from .text import code_of, modules, procedural

_CLOCKED = re.compile(r"\balways(?:_ff)?\s*@\s*(?=\([^;@]{0,40}?\b(?:pos|neg)edge\b)")
_TOKEN = re.compile(r"\s*(\w+|\S|\Z)")
_NESTING = re.compile(r"\b(?:(begin|case[xz]?|fork)|end|endcase|join)\b")
_LABEL = re.compile(r"\s*:\s*\w+")
_TARGETS = re.compile(
    r"(?:[;):]|\b(?:begin|else|end|endcase|default)\b|\A)\s*(?:\w+\s+)??"
    r"(?=(\{[^{};=]*\}|[a-zA-Z_]\w*)\s*(?:\[[^;=]*?\]\s*)*(<?)=(?!=))"
)
_ROUTINE = re.compile(r"(?s)\b(task|function)\b.*?\bend\1\b")


def without_races(text: str) -> str:
    code = code_of(text)
    return edited(text, [edit for module in modules(code) for edit in _copies(code, module)])


def _copies(code: str, module: re.Match[str]) -> Iterator[Edit]:
    """A variable that a routine uses, or that has any other assignment, is left as it is."""
    plain = procedural(code[: module.end()])
    blocks = []
    for match in _CLOCKED.finditer(code, *module.span()):
        start = closing(code, match.end())
        blocks.append((start, min(_statement_end(code, start), module.end())))
    assigned = [_assigned(plain[start:end]) for start, end in blocks]
    routines = " ".join(match[0] for match in _ROUTINE.finditer(module[0]))
    for (start, end), kinds in zip(blocks, assigned, strict=True):
        body = code[start:end]
        outside = code[module.start() : start] + blanked(body) + code[end : module.end()]
        names = [
            name
            for name, kind in kinds.items()
            if kind == {"="} and sum(name in each for each in assigned) == 1
            if re.search(rf"\b(?:reg|logic|integer|int)\b[^;()]*?\b{name}\s*[,;=)]", outside)
            if not re.search(rf"\b(?:reg|logic|integer|int)\b[^;()]*?\b{name}\b", body)
            if not re.search(rf"\b{name}\b", routines)
        ]
        if names:
            declared = "".join(f"var type({name}) {name}__now; " for name in names)
            taken = "".join(f"{name}__now = {name}; " for name in names)
            yield start, start, f" begin {declared}{taken}"
            for use in re.compile(rf"(?<![.'$])\b(?:{'|'.join(names)})\b").finditer(
                code, start, end
            ):
                yield use.end(), use.end(), "__now"
            yield end, end, "".join(f" {name} <= {name}__now;" for name in names) + " end "


def _assigned(body: str) -> dict[str, set[str]]:
    """For each variable, which of `=` and `<=` it is given a value by."""
    kinds: dict[str, set[str]] = {}
    for targets, less in _TARGETS.findall(body):
        for name in re.findall(r"[a-zA-Z_]\w*", re.sub(r"\[.*?\]", "", targets)):
            kinds.setdefault(name, set()).add(f"{less}=")
    return kinds


def _statement_end(code: str, at: int) -> int:
    """Just past the statement that begins there."""
    while True:
        token = _TOKEN.match(code, at)
        assert token
        word, at = token[1], token.end()
        if word == "if":
            at = _statement_end(code, closing(code, at))
            following = _TOKEN.match(code, at)
            if not following or following[1] != "else":
                return at
            at = following.end()
        elif word in ("for", "while", "repeat"):
            at = closing(code, at)
        elif (nesting := _NESTING.fullmatch(word)) and nesting[1]:
            return _block_end(code, at)
        elif word not in ("unique", "priority"):
            return code.find(";", token.start(1)) + 1 or len(code)


def _block_end(code: str, at: int) -> int:
    depth = 1
    for match in _NESTING.finditer(code, at):
        depth += 1 if match[1] else -1
        if not depth:
            return (_LABEL.match(code, match.end()) or match).end()
    return len(code)
