"""Refusing a component's parameters with one error, and nothing after it."""

import functools
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec

_P = ParamSpec("_P")


def may_refuse(init: Callable[Concatenate[Any, _P], None]) -> Callable[Concatenate[Any, _P], None]:
    """For a constructor that can raise. Amaranth would also warn that the component is unused."""

    @functools.wraps(init)
    def construct(self: Any, /, *arguments: _P.args, **keywords: _P.kwargs) -> None:
        self._MustUse__silence = True
        init(self, *arguments, **keywords)
        self._MustUse__silence = False

    return construct


def whole_hertz(name: str, value: object) -> int:
    if not isinstance(value, int | float) or not 1 <= value < float("inf"):
        raise ValueError(f"{name} must be a frequency of 1 Hz or more, not {value!r}")
    return round(value)


def check_choice(name: str, value: object, *choices: object) -> None:
    if not any(value == choice and type(value) is type(choice) for choice in choices):
        *others, last = map(repr, choices)
        raise ValueError(f"{name} must be {', '.join(others)} or {last}, not {value!r}")
