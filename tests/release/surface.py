"""What this checkout offers in public, as plain data.

A release saves it: `python -m tests.release.surface > tests/release/COMMIT/surface.json`.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import re

from hd44780_sim.cli.main import SUBCOMMANDS, main

MODULES = ("hd44780_sim", "hd44780_sim.cocotb", "hd44780_sim.amaranth", "hd44780_hdl")
MODULES += ("hd44780_fonts", "hd44780_parts")
BLOCKS = ("controller", "extension", "video", "vga")


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        main(list(map(str, words)))
    return out.getvalue()


def options(command):
    """Each option's spellings, and the values that it lists."""
    parser = argparse.ArgumentParser()
    importlib.import_module(f"hd44780_sim.cli.{command}").add_arguments(parser)
    return {
        spelling: {"takes_value": action.nargs != 0, "choices": list(action.choices or ())}
        for action in parser._actions
        for spelling in action.option_strings
    }


def parameters(function):
    """Each as its name, how it can be passed, and its default if it has one."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def _members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("hd44780")]
    return sorted({name for base in ours for name in vars(base) if not name.startswith("_")})


def names(module):
    """Each public name and member, with its parameters if it can be called."""
    found = {}
    for name in module.__all__:
        value = getattr(module, name)
        is_class = inspect.isclass(value)
        is_error = is_class and issubclass(value, Exception)
        found[name] = None
        if callable(value) and not is_error:
            is_tuple = is_class and issubclass(value, tuple)
            found[name] = parameters(value.__init__ if is_class and not is_tuple else value)
        for member in _members(value) if is_class else ():
            method = getattr(value, member)
            found[f"{name}.{member}"] = parameters(method) if inspect.isfunction(method) else None
    return found


def top_module(block, *words):
    """The name of the file's first module, then its ports in order, with direction and width."""
    text = re.sub(r"(?s)/\*.*?\*/|//[^\n]*", "", printed("verilog", "--block", block, *words))
    name, ports, body = re.search(r"(?s)module (\w+)\s*\((.*?)\);(.*?)endmodule", text).groups()
    described = []
    for port in (item.split()[-1] for item in ports.split(",")):
        declaration = rf"(input|output|inout)(?:\s+(?:wire|reg))?\s*(\[\d+:0\])?\s*{port}\b"
        direction, width = re.search(declaration, f"{ports};{body}").groups("")
        described.append(f"{direction}{width} {port}")
    return [name, *described]


def surface():
    return {
        "options": {command: options(command) for command in SUBCOMMANDS},
        "names": {module: names(importlib.import_module(module)) for module in MODULES},
        "verilog": {block: top_module(block) for block in BLOCKS},
    }


if __name__ == "__main__":
    text = json.dumps(surface(), indent=1)
    print(re.sub(r"\n {4,}|\n {3}(?=[\]}])", " ", text))
