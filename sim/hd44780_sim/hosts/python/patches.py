"""Changes to the interpreter that last for one run."""

import sys
from collections.abc import Iterable, MutableMapping
from contextlib import ExitStack
from types import ModuleType
from typing import Any

_ABSENT = object()
# `subprocess` times real processes, and pickles find their classes in `_datetime`.
_LEFT_ALONE = (f"{__package__}.", "subprocess", "_datetime")


class Patches(ExitStack):
    """Everything is put back on leaving the `with` block."""

    def set(self, owner: object, **values: object) -> None:
        """Replace those attributes that the owner has on this system."""
        for name, value in values.items():
            if hasattr(owner, name):
                self.callback(setattr, owner, name, getattr(owner, name))
                setattr(owner, name, value)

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
            if issubclass(type(module), ModuleType) and not name.startswith(_LEFT_ALONE):
                names = object.__getattribute__(module, "__dict__")  # wakes no lazy module
                for key in [key for key, value in names.items() if id(value) in by_identity]:
                    self.set_item(names, key, by_identity[id(names[key])])
