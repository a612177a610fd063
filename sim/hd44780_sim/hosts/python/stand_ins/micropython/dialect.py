"""Where MicroPython takes what CPython refuses, and drivers rely on it.

The program's own files are compiled with those expressions handed to functions here, which do as
CPython does unless that fails on a board. So is a loop that only passes time.
"""

import ast
import os
import re
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

from ...host import current_host, host_if_any
from ...timing.clock import NEVER
from .utime import is_on_board

FOR_MICROPYTHON = re.compile(rb"(?m)^(from|import) (.*, *)?(machine|pyb|utime)\b")
_PREFIXED = re.compile(r"(?i)\s*[-+]?0[box]")
_OLD_INT = "int() read a prefix such as 0x, as MicroPython did before 1.25. Now it needs int(x, 0)."
_JOIN, _MAKE, _SPIN, _IDLE = "__board_join__", "__board_make__", "__host_spin__", "__host_idle__"


def _join(left: bytes, right: Any) -> Any:
    return left + (right.encode() if isinstance(right, str) and is_on_board() else right)


def _make(kind: Any, source: Any) -> Any:
    """A string needs no encoding or base, and a bytearray keeps the low byte of each number."""
    if kind is int and isinstance(source, str | bytes) and is_on_board():
        text = source if isinstance(source, str) else source.decode("latin-1")
        if _PREFIXED.match(text):
            number = int(text, 0)
            current_host().remark(_OLD_INT)
            return number
    if kind in (bytes, bytearray) and is_on_board():
        if isinstance(source, str):
            source = source.encode()
        elif kind is bytearray and isinstance(source, list | tuple):
            source = [value & 0xFF for value in source]
    return kind(source)


def _spin(turns: Any) -> Any:
    """Take the time of an empty loop over these, and leave it only its last turn."""
    if type(turns) is not range or not turns or not (host := host_if_any()):
        return turns
    host.clock.spend(0, (turns.index(turns[-1]) + 1) * host.io.costs.empty_turn)
    return turns[-1:]


def _idle(test: Any, is_constant: bool) -> Any:
    """An empty loop on this test waits for another thread to change it."""
    if test and (host := host_if_any()):
        if is_constant:
            host.clock.wait_until(NEVER)
        else:
            host.clock.poll()
    return test


HELPERS = {_JOIN: _join, _MAKE: _make, _SPIN: _spin, _IDLE: _idle}


class _Loosen(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Add) and isinstance(getattr(node.left, "value", None), bytes):
            return _call(node, _JOIN, node.left, node.right)
        return node

    def visit_For(self, node: ast.For) -> ast.AST:
        self.generic_visit(node)
        if all(isinstance(step, ast.Pass | ast.Continue) for step in node.body):
            node.iter = _call(node.iter, _SPIN, node.iter)
        return node

    def visit_While(self, node: ast.While) -> ast.AST:
        self.generic_visit(node)
        is_empty = all(isinstance(step, ast.Pass | ast.Continue) for step in node.body)
        if is_empty and not any(isinstance(each, ast.Call) for each in ast.walk(node.test)):
            is_constant = ast.Constant(isinstance(node.test, ast.Constant))
            node.test = _call(node.test, _IDLE, node.test, is_constant)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        is_plain = len(node.args) == 1 and not isinstance(node.args[0], ast.Starred)
        is_loose = getattr(node.func, "id", "") in ("bytes", "bytearray", "int")
        if is_loose and is_plain and not node.keywords:
            return _call(node, _MAKE, node.func, *node.args)
        return node


def _call(node: ast.expr, name: str, *arguments: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), list(arguments), []), node)


def compile_loosely(text: bytes, path: str) -> CodeType:
    if host := host_if_any():
        host.io.sources.append(text)
    parse: Any = partial(compile, filename=path, mode="exec", flags=ast.PyCF_ONLY_AST)
    try:
        tree = parse(text)
    except TabError:
        if not (is_on_board() or FOR_MICROPYTHON.search(text)):
            raise
        tree = parse(re.sub(rb"(?m)^[ \t]+", lambda each: each[0].expandtabs(), text))
    tree = ast.fix_missing_locations(_Loosen().visit(tree))
    return compile(tree, path, "exec", dont_inherit=True)


class _Loader(SourceFileLoader):
    additions: dict[str, Any]

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(self.additions)
        super().exec_module(module)

    def get_code(self, fullname: str) -> CodeType:
        """No bytecode is read or left behind, since plain Python could not run ours."""
        return compile_loosely(self.get_data(self.path), self.path)


class OwnFiles:
    """Finds the modules in the program's folder. It stands just before Python's own finder."""

    def __init__(self, folder: str, additions: dict[str, Any]) -> None:
        self._folder, self._additions = os.path.join(folder, ""), additions

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if not spec or type(spec.loader) is not SourceFileLoader or not spec.origin:
            return None
        if not spec.origin.startswith(self._folder) or "-packages" in spec.origin:
            return None
        spec.loader = loader = _Loader(name, spec.origin)
        loader.additions = self._additions
        return spec
