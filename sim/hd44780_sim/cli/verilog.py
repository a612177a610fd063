"""`hd44780 verilog`: the controller, or one of its companions, as one Verilog file."""

import argparse
import sys

from hd44780_hdl.printer.text import is_identifier

from ..common.errors import InputError
from ..common.files import check_outputs, write_file
from ..toolchain.programs import announce
from . import options
from .blocks import Option, all_blocks

_LONGEST_NAME = 64  # Verilator abbreviates a name of over 127 letters, and parts add to this one


def _parse_name(text: str) -> str:
    if len(text) > _LONGEST_NAME:
        raise InputError(f"a name of {len(text)} letters is past the limit of {_LONGEST_NAME}")
    if not is_identifier(text):
        raise InputError(
            f"{text!r} cannot name a Verilog module; use letters, digits and _, with no digit "
            "first, and no keyword"
        )
    return text


def _takers() -> dict[Option, str]:
    """Each block's options, with the blocks that take them."""
    blocks = all_blocks()
    return {
        option: ", ".join(name for name in blocks if option in blocks[name].options)
        for block in blocks.values()
        for option in block.options
    }


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", default="-", metavar="FILE", help="(default: standard output)")
    add(
        "--block",
        choices=all_blocks(),
        type=str.lower,
        default="controller",
        help="what to write: the controller (default), a companion to it, or a whole module for a "
        "test bench",
    )
    add(
        "--name",
        type=options.value(_parse_name),
        help="of the top module, and the start of its parts' names (default: hd44780, or "
        "hd44780_BLOCK)",
    )
    takers = _takers()
    groups = {each: f"for --block {each}" for each in takers.values()}
    adders = {each: parser.add_argument_group(title).add_argument for each, title in groups.items()}
    actions = {each: adders[takers[each]](each.flag, **each.settings) for each in takers}
    parser.set_defaults(block_options=actions)
    options.add_module_arguments(parser)


def _verilog(arguments: argparse.Namespace) -> str:
    name, block = arguments.block, all_blocks()[arguments.block]
    for option, action in arguments.block_options.items():
        is_given = getattr(arguments, action.dest) != action.default
        if is_given and not option.harmless and option not in block.options:
            raise InputError(
                f"--block {name} has no use for {option.flag}; it is for --block "
                f"{_takers()[option]}"
            )
    module, font = options.chosen_parts(arguments)
    for note in module.notes:
        announce(f"note: {note}")
    arguments.name = arguments.name or ("hd44780" if name == "controller" else f"hd44780_{name}")
    try:
        return block.write(arguments, module, font)
    except ValueError as error:
        raise InputError(str(error)) from None


def export(*words: str) -> str:
    """The file that `hd44780 verilog WORDS` writes."""
    parser = argparse.ArgumentParser(prog="hd44780 verilog")
    add_arguments(parser)
    return _verilog(parser.parse_args(words))


def run(arguments: argparse.Namespace) -> int:
    check_outputs({"-o": arguments.output}, [arguments.font])
    verilog = _verilog(arguments)
    if arguments.output == "-":
        sys.stdout.write(verilog)
    else:
        write_file(arguments.output, verilog.encode())
    return 0
