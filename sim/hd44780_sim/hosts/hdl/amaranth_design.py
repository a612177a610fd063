"""From a Python file with an Amaranth design in it to a design, by way of Verilog."""

import ast
import builtins
import inspect
import runpy
import sys
import traceback
import warnings
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from functools import partial
from pathlib import Path
from typing import Any

import amaranth
from amaranth import Elaboratable, Signal, Value
from amaranth.back import rtlil, verilog
from amaranth.hdl import Fragment, UnusedElaboratable

from hd44780_sim.common.errors import InputError
from hd44780_sim.toolchain.cache import cached, digest

from ..python.guard import MARK, Guard
from ..python.patches import Patches
from .design import Design, Unit, spelling_of
from .files import Source, read_source
from .hierarchy import choose_top
from .values import unquoted
from .verilog.loading import load_verilog

_NAME = "driver"  # so that what the file does as `__main__` is not done
_LIBRARIES = (
    sys.prefix,
    sys.base_prefix,
    str(Path(__file__).parents[2]),
    str(Path(amaranth.__file__).parent),
)


def load_amaranth(given: Sequence[Source], top: str | None, settings: Mapping[str, str]) -> Design:
    """The parameters are the arguments of the class."""
    path, notes = given[0].path, list[str]()
    modules, folders = set(sys.modules), [str(each.path.resolve().parent) for each in given]
    warnings.simplefilter("ignore", UnusedElaboratable)
    guard = Guard(is_trusted=False)  # it may build a bitstream as it is imported
    try:
        with redirect_stdout(sys.stderr), Patches() as patches:
            patches.callback(guard.files.close)
            patches.set(sys, path=[*folders, *sys.path])
            patches.set(builtins, open=partial(guard.files.open, open))  # it writes to a copy
            names = runpy.run_path(str(path), {MARK: guard}, run_name=_NAME)
            unit, design = _choose(names, top, settings, path, notes)
            ports = {name: (signal, None) for name, signal in _signals(design).items()}
            fragment = Fragment.get(design, None).prepare(ports=ports, hierarchy=(unit.name,))
            netlist, _ = rtlil.convert_fragment(fragment, name=unit.name, emit_src=False)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(_explained(error, path)) from None
    finally:
        imported = {
            name: getattr(sys.modules[name], "__file__", "") for name in {*sys.modules} - modules
        }
        own = {n: Path(f) for n, f in imported.items() if f and not f.startswith(_LIBRARIES)}
        for name in own:
            del sys.modules[name]

    def convert(folder: Path) -> None:
        (folder / "driver.v").write_text(verilog._convert_rtlil_text(netlist), encoding="utf-8")

    converted = read_source(cached(f"drivers/{digest(netlist)}", convert) / "driver.v")
    loaded = load_verilog([converted], unit.name, {})
    return loaded._replace(
        units=[loaded.top._replace(parameters=unit.parameters, constants=unit.constants)],
        notes=notes,
        defaults={name: signal.init % (1 << len(signal)) for name, (signal, _) in ports.items()},
        sources=given,
        data=[*own.values(), *map(Path, guard.files.read)],
    )


def _choose(
    names: Mapping[str, Any],
    top: str | None,
    settings: Mapping[str, str],
    path: Path,
    notes: list[str],
) -> tuple[Unit, Elaboratable]:
    """Of the classes that the file defines, or any that it imports and `top` names."""
    classes = {
        name: each
        for name, each in names.items()
        if inspect.isclass(each) and issubclass(each, Elaboratable)
        if each.__module__ == _NAME or name == top
    }
    if not classes:
        raise InputError(f"{path}: defines no Component or Elaboratable")
    units, designs = [], {}
    for name, kind in classes.items():
        arguments = inspect.signature(kind.__init__).parameters
        values = {n: a.default for n, a in arguments.items() if a.default is not a.empty}
        for given, text in settings.items():
            if argument := spelling_of(given, list(arguments)):
                values[argument] = _value(text, values.get(argument))
        try:
            designs[name] = kind(**values)
        except Exception as error:
            designs[name] = error  # it matters only if this is the one
        used = {
            word
            for each in vars(kind).values()
            if inspect.isfunction(each)
            for word in each.__code__.co_names
        }
        ports = list(_signals(designs[name])) or ["unknown"]
        constants = {n: str(value) for n, value in values.items()}
        units.append(Unit(name, ports, "", constants, constants, [*used & classes.keys()]))
    unit = choose_top(units, top, str(path), notes)
    design = designs[unit.name]
    if isinstance(design, TypeError) and "required" in str(design):
        raise InputError(f"{path}: {design}. Give each a value with --set NAME=VALUE.")
    if isinstance(design, Exception):
        raise design
    return unit, design


def _value(text: str, default: object) -> object:
    if isinstance(default, str | bytes):
        return unquoted(text) if isinstance(default, str) else unquoted(text).encode()
    with suppress(ValueError, SyntaxError):
        value = ast.literal_eval(text)
        return round(value) if type(default) is int and isinstance(value, float) else value
    return text


def _signals(holder: object, prefix: str = "") -> dict[str, Signal]:
    """Its members that are signals, and those of its interfaces, as in `lcd_rs`."""
    signals: dict[str, Signal] = {}
    for name, member in vars(holder).items():
        if name.startswith("_") or isinstance(member, Elaboratable):
            continue
        if hasattr(member, "signature") and hasattr(member, "__dict__"):
            signals |= _signals(member, f"{prefix}{name}_")
        with suppress(TypeError, ValueError):
            if isinstance(signal := Value.cast(member), Signal) and len(signal):
                signals[prefix + name] = signal
    return signals


def _explained(error: BaseException, path: Path) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [each for each in frames if not each.filename.startswith((*_LIBRARIES, "<"))]
    place = f"{own[-1].filename}:{own[-1].lineno}" if own else path
    if own and "platform" in (own[-1].line or "") and "'NoneType'" in str(error):
        return (
            f"{place}: it asks the platform for something, and here there is none. Name with --top "
            "a class that has the display's pins as its own signals."
        )
    return f"{place}: {type(error).__name__}: {error}"
