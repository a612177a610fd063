"""What takes the place of a host's hardware libraries, whether or not they are installed.

A module here that has `STAND_IN` is one library. Its own functions and classes are the library's.
"""

import importlib.util
import sys
from collections.abc import Callable, Mapping
from importlib.machinery import ModuleSpec, PathFinder
from types import MappingProxyType, ModuleType
from typing import NamedTuple

from hd44780_sim.common.plugins import members

from ..host import PythonHost, current_host
from ..patches import Patches, names_in
from ..timing.clock import current_clock
from ..tracebacks import is_own_file

# These would work a Pi's real pins from C, behind the simulation's back.
REFUSED = frozenset(
    {"_wiringpi", "_lgpio", "rgpio", "RPIO", "bcm2835", "mraa"}
    | {"adafruit_blinka", "Adafruit_BBIO", "_rpi_ws281x"}
)


class StandIn(NamedTuple):
    """names: under which the file that declares it is imported.

    others: further modules, by name: packages around it, say.
    install: makes any other change to the interpreter, for one run.
    board_only: names whose import shows that the host is a MicroPython board.
    is_fallback: the real library is used if it is installed.
    yields_to_own_file: a file of that name beside the program is likely to be something else.
    """

    names: tuple[str, ...] = ()
    others: Mapping[str, ModuleType] = MappingProxyType({})
    install: Callable[[Patches, PythonHost], None] | None = None
    board_only: tuple[str, ...] = ()
    is_fallback: bool = False
    yields_to_own_file: bool = False


def module_of(name: str, /, **contents: object) -> ModuleType:
    """A module or package that only gathers names."""
    module = ModuleType(name)
    vars(module).update(contents, __path__=[], __all__=list(contents))
    return module


class _Importer:
    """Stands first on `sys.meta_path`."""

    def __init__(self) -> None:
        self.modules: dict[str, tuple[ModuleType, StandIn]] = {}

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name in REFUSED and current_clock():
            raise ModuleNotFoundError(f"{name} is not simulated", name=name)
        if name not in self.modules:
            return None
        is_own = self.modules[name][1].yields_to_own_file and _is_own(PathFinder.find_spec(name))
        return None if is_own else ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        ours, library = self.modules[module.__name__]
        sys.modules[module.__name__] = ours
        if module.__name__ in library.board_only and current_clock():
            current_host().become_board()


def stand_in(patches: Patches, host: PythonHost) -> None:
    """Put them in place, even in a driver that has already imported the real ones."""
    importer, libraries = _Importer(), members(__name__, "STAND_IN")
    for file, library in libraries.items():
        if not (library.is_fallback and _is_installed(library)):
            modules = dict.fromkeys(library.names, sys.modules[f"{__name__}.{file}"])
            modules.update(library.others)
            importer.modules |= {name: (module, library) for name, module in modules.items()}
    for name in [name for name in sys.modules if name.partition(".")[0] in REFUSED]:
        patches.remove_item(sys.modules, name)
    replacements: list[tuple[object, object]] = []
    for name, (ours, library) in importer.modules.items():
        real = sys.modules.get(name)
        if library.yields_to_own_file and _is_own(names_in(real).get("__spec__")):
            continue
        patches.remove_item(sys.modules, name)
        if real and real is not ours:
            replacements.append((real, ours))
            for member in getattr(ours, "__all__", ()):
                if callable(theirs := getattr(real, member, None)):
                    replacements.append((theirs, getattr(ours, member)))
    if replacements:
        patches.rebind(replacements)
    patches.set(sys, meta_path=[importer, *sys.meta_path])
    for library in libraries.values():
        if library.install:
            library.install(patches, host)


def _is_own(spec: ModuleSpec | None) -> bool:
    places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
    return any(map(is_own_file, filter(None, places)))


def _is_installed(library: StandIn) -> bool:
    name = next(iter([*library.names, *library.others]))
    return name in sys.modules or importlib.util.find_spec(name) is not None


def library_of(module: str) -> str | None:
    """What a program calls the module of that `__name__`, if it is a stand-in or a part of one."""
    for file, library in members(__name__, "STAND_IN").items():
        names: dict[str, str] = {f"{__name__}.{file}": name for name in library.names[:1]}
        names |= {ours.__name__: name for name, ours in reversed([*library.others.items()])}
        if module in names and not library.is_fallback:
            return names[module]
        if module.startswith(f"{__name__}.{file}."):
            return file
    return None
