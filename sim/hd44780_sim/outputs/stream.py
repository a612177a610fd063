"""A file that is written as the run goes."""

from contextlib import suppress
from typing import BinaryIO


class Stream:
    """A full disk is reported by `flush`, and not where the user's program would get the blame."""

    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.size = 0
        self._failure: OSError | None = None

    def write(self, data: bytes) -> None:
        self.size += len(data)
        try:
            self.file.write(data)
        except OSError as error:
            self._failure = error

    def flush(self) -> None:
        if self._failure:
            raise self._failure
        self.file.flush()

    def close(self) -> None:
        with suppress(OSError):  # what could not be written is tried again
            self.file.close()
