"""Changes to the interpreter that last for one run."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterable, MutableMapping
from contextlib import ExitStack
from types import ModuleType
from typing import Any

from .tasks import this_thread

_ABSENT = object()
# `subprocess` times real processes, and pickles find their classes in `_datetime`.
_LEFT_ALONE = (f"{__package__}.", "subprocess", "_datetime")


class Builtin(functools.partial[Any]):
    """Like the function that it replaces, it does not become a method when stored in a class."""

    def __get__(self, *_: object) -> "Builtin":
        return self


def for_programs(real: Callable[..., Any], ours: Callable[..., Any]) -> Callable[..., Any]:
    """`real`; but in a program's threads `ours`, which is given `real` before its arguments."""

    @functools.wraps(real)
    def call(*arguments: Any, **named: Any) -> Any:
        return ours(real, *arguments, **named) if this_thread.task else real(*arguments, **named)

    return functools.wraps(real)(Builtin(call)) if inspect.isbuiltin(real) else call


class Patches(ExitStack):
    """Everything is put back on leaving the `with` block."""

    def set(self, owner: object, **values: object) -> None:
        """Replace those attributes that the owner has on this system."""
        for name, value in values.items():
            if hasattr(owner, name):
                self.callback(setattr, owner, name, getattr(owner, name))
                setattr(owner, name, value)

    def wrap(self, owner: object, **wrappers: Callable[..., Any]) -> None:
        """Replace the functions that the owner has on this system, as `for_programs` does."""
        for name, ours in wrappers.items():
            if real := getattr(owner, name, None):
                self.set(owner, **{name: for_programs(real, ours)})

    def add(self, module: ModuleType, **values: object) -> None:
        for name, value in values.items():
            self.set_item(vars(module), name, value)

    def set_item(self, mapping: MutableMapping[str, Any], key: str, value: object) -> None:
        self._keep(mapping, key)
        mapping[key] = value

    def remove_item(self, mapping: MutableMapping[str, Any], key: str) -> None:
        self._keep(mapping, key)
        mapping.pop(key, None)

    def _keep(self, mapping: MutableMapping[str, Any], key: str) -> None:
        old = mapping.get(key, _ABSENT)
        if old is _ABSENT:
            self.callback(mapping.pop, key, None)
        else:
            self.callback(mapping.__setitem__, key, old)

    def rebind(self, replacements: Iterable[tuple[object, object]]) -> None:
        """Swap objects in every loaded module, so an earlier `from x import y` is reached too."""
        by_identity = {id(old): new for old, new in replacements}
        for name, module in list(sys.modules.items()):
            names = {} if name.startswith(_LEFT_ALONE) else names_in(module)
            if not by_identity.keys().isdisjoint(map(id, names.values())):
                for key in [key for key, value in names.items() if id(value) in by_identity]:
                    self.set_item(names, key, by_identity[id(names[key])])


def names_in(module: object) -> dict[str, Any]:
    """It wakes no lazy module."""
    is_module = issubclass(type(module), ModuleType)
    return object.__getattribute__(module, "__dict__") if is_module else {}
