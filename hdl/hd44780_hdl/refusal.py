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
