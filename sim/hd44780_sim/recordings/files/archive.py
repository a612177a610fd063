"""The zip files in which analysers save their sessions."""

import configparser
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_UNPACKED_SIZE, MIB, check_size
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.units import parse_frequency

from .file import File

# What zipfile raises, at one place or another, for a file that is not as it should be.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


class Archive:
    """maker: whose kind of file it should be. description: the member that every such file has."""

    def __init__(self, file: File, maker: str, description: str) -> None:
        self._path, self._source, self._maker = file.path, file.source, maker
        with self.opened() as archive:
            self.members = {member.filename: member for member in archive.infolist()}
        if description not in self.members:
            raise self.error(f"is a zip archive, but not a {maker} file: it has no {description!r}")
        for member in self.members.values():
            # The other methods unpack a piece of any size in one go.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise self.error(f"is packed in a way that {maker} does not use")

    def error(self, cause: str) -> InputError:
        return InputError(f"{self._source}: {cause}")

    @contextmanager
    def opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._path) as archive:
                yield archive
        except InputError:
            raise
        except _DAMAGE:
            with self._path.open("rb") as file:
                if file.read(2) == b"PK":
                    raise self.error(f"is a damaged or cut-off {self._maker} file") from None
            raise self.error(f"is not a {self._maker} file, which would be a zip archive") from None

    def text(self, name: str, limit: int = MIB) -> str:
        check_size(self._source, f"its {name}", self.members[name].file_size, limit)
        with self.opened() as archive, archive.open(name) as file:
            return file.read(limit).decode("utf-8-sig", "replace")

    def sections(self, name: str) -> list[dict[str, str]]:
        """Those of a member that is an INI file."""
        parser = configparser.ConfigParser(delimiters="=", interpolation=None, strict=False)
        try:
            parser.read_string(self.text(name))
        except configparser.Error:
            raise self.error(f"its {name} is damaged") from None
        return [dict(section) for section in parser.values()]

    def numbered(self, prefix: str, first: int) -> list[zipfile.ZipInfo]:
        """The members that are called `prefix` and a number, in order."""
        chunks = {
            int(number): member
            for name, member in self.members.items()
            if name.startswith(prefix)
            and (number := name[len(prefix) :]).isascii()
            and number.isdecimal()
            and len(number) < 10
        }
        numbers = range(first, first + len(chunks))
        for wanted in numbers:
            if wanted not in chunks:
                raise self.error(f"is damaged: chunk {wanted} of its samples is missing")
        return [chunks[wanted] for wanted in numbers]

    def size_of(self, members: list[zipfile.ZipInfo]) -> int:
        """Unpacked. Too much is refused."""
        size = sum(member.file_size for member in members)
        check_size(self._source, "the unpacked capture", size, MAX_UNPACKED_SIZE)
        return size

    def blocks(self, members: list[zipfile.ZipInfo], size: int) -> Iterator[bytes]:
        """Their contents, end to end, in blocks of that size but for the last."""
        block, count = b"", 0
        with self.opened() as archive:
            for member in members:
                with archive.open(member) as file:
                    while piece := file.read(size - len(block)):
                        block += piece
                        count += len(piece)
                        if len(block) == size:
                            yield block
                            block = b""
        if count != self.size_of(members):
            raise self.error("is damaged: it holds fewer samples than its index says")
        if block:
            yield block

    def stated_rate(self, text: str) -> int:
        try:
            return parse_frequency(text)
        except InputError:
            raise self.error(
                f"its sample rate is {quoted(text)}; give the real one, as in --sample-rate 1MHz"
            ) from None
