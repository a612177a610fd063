"""From an address to functions and source lines, by DWARF, stabs or bare symbols."""

from __future__ import annotations

import contextlib
import functools
import re
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from .elf import Elf

_N_FUN, _N_SLINE, _N_SO, _N_SOL = 0x24, 0x44, 0x64, 0x84
_IN_A_LIBRARY = re.compile(r"/(libraries|libdeps)/(?!.*\.(ino|pde)$)|/LiquidCrystal\w*\.cpp$")
_CLASS_TAGS = ("DW_TAG_class_type", "DW_TAG_structure_type")


class Frame(NamedTuple):
    """A function, and the line of it that is running. Without a line, the file is empty."""

    function: str
    file: str = ""
    line: int = 0

    def __str__(self) -> str:
        if not self.line:
            return self.function
        where = f"{PurePosixPath(self.file).name}:{self.line}"
        # The compiler's own function, which constructs the global objects.
        is_made_up = self.function.startswith(("__static_init", "_GLOBAL_"))
        return where if is_made_up else f"{self.function} ({where})"


class _Scope(NamedTuple):
    """Part of a function's code. If it was inlined, the file and line are those of the call."""

    start: int
    end: int
    frame: Frame


def plain_name(symbol: str) -> str:
    """`Lcd::send` from `_ZN3Lcd4sendEhh.part.0`."""
    symbol = symbol.partition(".")[0]
    mangled = re.match(r"_Z(NK?)?L?", symbol)
    if not mangled:
        return symbol
    names: list[str] = []
    rest = symbol[mangled.end() :]
    while (length := re.match(r"\d+", rest)) and (mangled[1] or not names):
        end = length.end() + int(length[0])
        names.append(rest[length.end() : end])
        rest = rest[end:]
    if mangled[1] and re.match(r"C\d", rest):  # a constructor
        names += names[-1:]
    return "::".join(names) or symbol


class DebugInfo:
    """It is slow to read, so that waits until a place is asked for.

    renamed: the user's own name for a file that was compiled under another.
    libraries: the folders of those that lie outside the usual places.
    """

    def __init__(self, elf: Elf) -> None:
        self._elf = elf
        self._lines: list[tuple[int, int, str]] = []  # address, line or 0 for a gap, file
        self._scopes: list[_Scope] = []  # the outer before the inner
        self._is_read = False
        self.renamed: dict[str, str] = {}
        self.libraries: tuple[str, ...] = ()
        self.function_words = [function.start // 2 for function in elf.functions]
        self.frames = functools.cache(self._frames)

    def library_of(self, file: str) -> str | None:
        """A library goes by the name of its file, since its folder may have any."""
        is_library = _IN_A_LIBRARY.search(file) or file.startswith(self.libraries)
        return PurePosixPath(file).stem if is_library else None

    def _frames(self, address: int) -> list[Frame]:
        """The function at an address and those inlined into it there, the outermost first."""
        self._read()
        scopes = [scope.frame for scope in self._scopes if scope.start <= address < scope.end]
        if not scopes:
            around = [each for each in self._elf.functions if each.start <= address < each.end]
            scopes = [Frame(plain_name(each.symbol)) for each in around[:1]]
        index = bisect_right(self._lines, address, key=lambda row: row[0])
        _, line, file = self._lines[index - 1] if index else (0, 0, "")
        calls = [*scopes[1:], Frame("", file, line)]
        return [
            Frame(
                scope.function,
                self.renamed.get(PurePosixPath(call.file).name, call.file),
                call.line,
            )
            for scope, call in zip(scopes, calls, strict=False)
        ]

    def _read(self) -> None:
        if self._is_read:
            return
        self._is_read = True
        for reader in (self._read_stabs, self._read_dwarf):
            # Damage here can raise anything, and costs only the places.
            with contextlib.suppress(Exception):
                reader()
        self._lines.sort(key=lambda row: (row[0], bool(row[1])))

    def _read_stabs(self) -> None:
        stabs: Any = self._elf.file.get_section_by_name(".stab")
        strings: Any = self._elf.file.get_section_by_name(".stabstr")
        file, function = "", 0
        for stab in stabs.iter_stabs() if stabs else ():
            kind, value, name = stab["n_type"], stab["n_value"], strings.get_string(stab["n_strx"])
            if kind in (_N_SO, _N_SOL):
                file = name
            elif kind == _N_FUN and name:
                function = value
            elif kind == _N_FUN and function:  # its end
                self._lines.append((function + value, 0, ""))
                function = 0
            elif kind == _N_SLINE and function:
                self._lines.append((function + value, stab["n_desc"], file))

    def _read_dwarf(self) -> None:
        dwarf: Any = self._elf.file.get_dwarf_info()
        for unit in dwarf.iter_CUs():
            program = dwarf.line_program_for_CU(unit)
            if program is None:
                continue
            files = _file_names(program)
            sequence = []
            for state in filter(None, (entry.state for entry in program.get_entries())):
                line = 0 if state.end_sequence else state.line
                sequence.append((state.address, line, files.get(state.file, "")))
                if state.end_sequence:
                    # What the linker dropped is left at address 0.
                    self._lines += sequence if sequence[0][0] else []
                    sequence = []
            for entry in unit.iter_DIEs():
                if entry.tag in ("DW_TAG_subprogram", "DW_TAG_inlined_subroutine"):
                    self._scopes += _scopes(entry, files)


def _value(entry: Any, name: str) -> Any:
    attribute = entry.attributes.get(f"DW_AT_{name}")
    return attribute.value if attribute else None


def _file_names(program: Any) -> dict[int, str]:
    first = 0 if program["version"] >= 5 else 1
    folders = dict(enumerate(program["include_directory"], first))
    return {
        number: (folders.get(file.dir_index, b".") + b"/" + file.name)
        .decode(errors="replace")
        .replace("\\", "/")
        for number, file in enumerate(program["file_entry"], first)
    }


def _scopes(entry: Any, files: dict[int, str]) -> Iterator[_Scope]:
    for start, end in _ranges(entry):
        if start:
            file, line = files.get(_value(entry, "call_file"), ""), _value(entry, "call_line")
            yield _Scope(start, end, Frame(_name(entry), file, line or 0))


def _ranges(entry: Any) -> Iterator[tuple[int, int]]:
    low, high = _value(entry, "low_pc"), _value(entry, "high_pc")
    if high is not None:
        yield low, high if entry.attributes["DW_AT_high_pc"].form == "DW_FORM_addr" else low + high
    elif (offset := _value(entry, "ranges")) is not None:
        base = _value(entry.cu.get_top_DIE(), "low_pc") or 0
        for part in entry.dwarfinfo.range_lists().get_range_list_at_offset(offset, entry.cu):
            if hasattr(part, "base_address"):
                base = part.base_address
            else:
                origin = 0 if part.is_absolute else base
                yield origin + part.begin_offset, origin + part.end_offset


def _name(entry: Any) -> str:
    for link in ("DW_AT_abstract_origin", "DW_AT_specification"):
        if link in entry.attributes:
            return _name(entry.get_DIE_from_attribute(link))
    name = (_value(entry, "name") or b"?").decode(errors="replace")
    parent = entry.get_parent()
    if parent.tag in _CLASS_TAGS and not name.startswith("_Z") and _value(parent, "name"):
        owner = _name(parent)
        return f"{owner}::{owner if '_ctor' in name else plain_name(name)}"
    return plain_name(name)
