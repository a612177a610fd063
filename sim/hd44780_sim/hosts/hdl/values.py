"""Numbers and text, as `--set` gives them and as a source file writes them."""

import ast
import operator
import re
from collections.abc import Callable, Mapping

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

_BASES = {"b": 2, "o": 8, "d": 10, "h": 16, "x": 16}
_BASED = r"(?:\d*\s*'s?([bodh])\s*|0([box]))([\da-f_]{1,1100})"
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_LONGEST_EXPRESSION = 100


def whole_number(text: str) -> int | None:
    """From `42`, `0x2A`, `0b101010`, `8'h2A`, `x"2A"`, `'1'` or `true`."""
    text = re.sub(r"""^x"(.*)"$""", r"0x\1", text.strip().lower())
    text = {"'0'": "0", "'1'": "1", "false": "0", "true": "1"}.get(text, text)
    try:
        if based := re.fullmatch(_BASED, text):
            return int(based[3].replace("_", ""), _BASES[based[1] or based[2]])
        return int(text)
    except ValueError:
        return None


def unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def input_value(name: str, text: str, width: int) -> int:
    """A number; or for whole bytes any other text, from the left and filled out with spaces."""
    number = whole_number(text)
    if number is None and width % 8 == 0:
        letters = unquoted(text).encode("latin-1", "replace")
        if len(letters) > width // 8:
            raise InputError(f"--set {name}: {quoted(text)} is more than its {width // 8} bytes")
        return int.from_bytes(letters.ljust(width // 8))
    if number is None:
        raise InputError(f"--set {name}: {quoted(text)} is not a number such as 1, 0x2A or 8'h2A")
    if not -(1 << width - 1) <= number < 1 << width:
        raise InputError(f"--set {name}: {quoted(text)} does not fit in its {width} bit(s)")
    return number % (1 << width)


def evaluate(text: str, constants: Mapping[str, str]) -> float | None:
    """The value of plain arithmetic on numbers and other constants; None for anything else."""

    def value(node: ast.AST) -> float:
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            return float(node.value)
        if isinstance(node, ast.BinOp):
            return float(_OPERATORS[type(node.op)](value(node.left), value(node.right)))
        if isinstance(node, ast.Name):
            others = dict(constants)
            if (found := evaluate(others.pop(node.id), others)) is not None:
                return found
        raise ValueError

    if len(text) > _LONGEST_EXPRESSION:
        return None
    plain = re.sub(f"(?i){_BASED}", lambda number: str(whole_number(number[0])), text)
    try:
        return value(ast.parse(" ".join(plain.split()), mode="eval").body)
    except (ValueError, SyntaxError, KeyError, ArithmeticError, TypeError):
        return None
