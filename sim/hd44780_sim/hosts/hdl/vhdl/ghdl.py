"""Running GHDL on copies of a driver's files, with its messages about the files themselves."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.toolchain.ghdl import find_ghdl
from hd44780_sim.toolchain.processes import TookTooLong, run_tool

from ..files import VHDL, Source
from .netlist import Untranslatable

# What the vendors' tools allow: Synopsys's packages, and any bytes in a comment.
_LENIENT = ("-fsynopsys", "-fexplicit", "-frelaxed", "-C")
_STANDARDS = ("--std=93c", "--std=08")
_ASIDE = re.compile(r"\S*:\s?(warning:|note:|importation has failed|compilation error)")
_TWO_DRIVERS = (
    r'multiple assignments for "(\w+)".*',
    r"\1 is driven from more than one place, so it has no sure value where they differ.",
)
_LINES_SHOWN = 12
_SECONDS_FOR_SYNTHESIS = 20  # it unrolls an endless loop for ever


class Analysed:
    """Files that compile, by whichever standard takes them. `flags` is for GHDL's commands."""

    def __init__(self, sources: Sequence[Source], top: str | None, folder: Path) -> None:
        self.ghdl, self.top, self.folder = str(find_ghdl()), top or "", folder
        self._paths = {f"{at}/{_name_for(each.path)}": each.path for at, each in enumerate(sources)}
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for name, source in zip(self._paths, sources, strict=True):
            (folder / name).parent.mkdir()
            source.save(folder / name)
        failures = []
        for standard in _STANDARDS:
            self.flags = [standard, *_LENIENT]
            failure = self.failure_of("-i", *self._paths) or (top and self.failure_of("-m", top))
            if not failure:
                return
            failures.append(failure)
        older, newer = failures
        is_newer = "2008" in older or _first_line(newer) > _first_line(older)
        raise InputError(f"GHDL says:\n{newer if is_newer else older}")

    def failure_of(self, command: str, *arguments: str) -> str:
        """The errors, or nothing if there were none."""
        result = run_tool([self.ghdl, command, *self.flags, *arguments], self.folder)
        return self._errors(result.stderr + result.stdout) if result.returncode else ""

    def output_of(self, command: str, *arguments: str) -> str:
        result = run_tool([self.ghdl, command, *self.flags, *arguments], self.folder)
        return (result.stdout + result.stderr).decode(errors="replace")

    def synthesise(self, *switches: str) -> str:
        """The netlist, as GHDL dumps it. Its own Verilog was unsound in version 2."""
        options = ("--latches", "--no-formal", "--disp-noinline", "--out=raw", *switches)
        command = [self.ghdl, "--synth", *self.flags, *options, *self._paths, "-e", self.top]
        try:
            result = run_tool(command, self.folder, _SECONDS_FOR_SYNTHESIS)
        except TookTooLong:
            raise Untranslatable("GHDL's synthesis does not finish") from None
        if result.returncode:
            said = result.stderr + result.stdout
            if b"GHDL Bug" not in said:
                raise Untranslatable(re.sub(*_TWO_DRIVERS, self._errors(said).split("\n")[0]))
            place = re.search(r"cannot handle \w+ \((\S+)\)", said.decode(errors="replace"))
            at = f" at {self._with_real_paths(place[1])}" if place else ""
            raise Untranslatable(f"GHDL's synthesis fails{at}")
        return result.stdout.decode("latin-1")

    def _with_real_paths(self, said: str) -> str:
        return re.sub(r"(?:\./)?\b(\d+/[\w.-]+)", lambda m: str(self._paths.get(m[1], m[1])), said)

    def _errors(self, printed: bytes) -> str:
        messages = re.split(r"(?m)^(?=\S+:\d+:\d+:|\S*ghdl\S*:)", printed.decode(errors="replace"))
        errors = "".join(m for m in messages if not _ASIDE.match(m))
        return self._with_real_paths("\n".join(errors.splitlines()[:_LINES_SHOWN])) or "it failed"


def _name_for(path: Path) -> str:
    """GHDL's synthesis passes over a file with another suffix."""
    return re.sub(r"[^A-Za-z0-9_.-]", "_", path.name) + ".vhd" * (path.suffix.lower() not in VHDL)


def _first_line(errors: str) -> int:
    match = re.search(r":(\d+):\d+:", errors)
    return int(match[1]) if match else 0
