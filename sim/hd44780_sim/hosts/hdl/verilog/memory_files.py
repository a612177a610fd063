"""The files from which Quartus fills a memory, .mif and Intel HEX, rewritten for `$readmemh`."""

import re
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted
from hd44780_sim.toolchain.cache import cached, digest

from ...avr.intel_hex import read_hex
from ..files import Source, blanked, read_source

_RADIXES = {"BIN": 2, "OCT": 8, "DEC": 10, "UNS": 10, "HEX": 16}
_MOST_WORDS, _WIDEST = 1 << 20, 4096


def for_readmemh(path: Path, width: int) -> Path:
    """`width`: the bits in a word of the memory. Any other file is its own."""
    if path.suffix.lower() not in (".mif", ".hex"):
        return path
    source = read_source(path)
    if source.text.lstrip().startswith(":"):  # its addresses count words
        records = read_hex(source.text.encode("latin-1"), str(path))
        size = -(-width // 8)
        words = {
            address + at // size: int.from_bytes(data[at : at + size])
            for address, data in records
            for at in range(0, len(data), size)
        }
    elif re.search(r"(?i)\b(content|depth|width)\b|\A\s*\Z", re.sub("//.*", "", source.text)):
        words = dict(_mif_words(source))
    else:
        return path
    text = "".join(f"@{address:x} {word:x}\n" for address, word in words.items())

    def fill(folder: Path) -> None:
        (folder / "words").write_text(text)

    return cached(f"memories/{digest(text)}", fill) / "words"


def _mif_words(source: Source) -> Iterator[tuple[int, int]]:
    text = re.sub(r"%[^%]*%|--.*", lambda comment: blanked(comment[0]), source.text).upper()
    settings = dict(re.findall(r"\b(\w+)\s*=\s*(\w{1,9})\s*;", text))
    content = re.search(r"(?s)\bBEGIN\b(.*)\bEND\b", text)
    width, depth = (
        int(value) if (value := settings.get(name, "")).isdecimal() else 0
        for name in ("WIDTH", "DEPTH")
    )
    radixes = [_RADIXES.get(settings.get(f"{of}_RADIX", "HEX"), 0) for of in ("ADDRESS", "DATA")]
    if not (content and all(radixes) and 0 < width <= _WIDEST and 0 < depth <= _MOST_WORDS):
        raise InputError(
            f"{source.path}: a .mif needs WIDTH, a DEPTH of up to {_MOST_WORDS}, radixes among "
            f"{', '.join(_RADIXES)}, and its words between CONTENT BEGIN and END"
        )
    for entry in re.compile(r"[^;\s][^;]*").finditer(text, *content.span(1)):
        addresses, _, values = entry[0].partition(":")
        try:
            ends = [int(each, radixes[0]) for each in addresses.strip("[] \t\n").split("..")]
            words = [int(each, radixes[1]) % (1 << width) for each in values.split()]
        except ValueError:
            words = []
        if not words or min(ends) < 0:
            place = source.place(entry.start())
            raise InputError(f"{place}: {quoted(entry[0])} is not ADDRESS : DATA in its radixes")
        last = ends[-1] if ends[1:] else ends[0] + len(words) - 1
        yield from zip(range(ends[0], min(last + 1, depth)), cycle(words))
