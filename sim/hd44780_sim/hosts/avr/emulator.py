"""The Node process that runs the firmware, and the records in which it tells what happens.

A record is a time in periods of the crystal, a kind, two numbers and the number of a place.
"""

import json
import os
import struct
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from typing import IO, NamedTuple

from hd44780_sim.common.errors import ToolError
from hd44780_sim.toolchain.node import find_avr8js, find_node

_MAIN = Path(__file__).with_name("js") / "main.mjs"
_RECORD = struct.Struct("<QIIII")
_READ_SIZE = 2048 * _RECORD.size


class Kind(IntEnum):
    """With the two numbers of each. A question waits for its answer."""

    PORT = 0  # its first line; which are outputs × 256 + their levels
    TIME = 1
    PLACE = 2  # an address in words; whether an interrupt came there. The place is the caller's.
    SENSE = 3  # a port's first line. Answer: the lines driven from outside, and their levels.
    I2C_ASK = 4  # as I2C_START. Answer: whether it is acknowledged.
    I2C_START = 5  # the address; whether it is a read
    I2C_WRITE = 6  # the byte
    I2C_READ = 7  # Answer: the byte.
    SPI_BYTE = 8  # the byte; the length of a bit
    SERIAL_ON = 9  # the port
    SERIAL_BYTE = 10  # the port; the byte
    RESET = 11  # by the watchdog
    HALT = 12  # it will never do anything again
    CRASH = 13  # the address, in words, at which there is no program
    END = 14


class Holds(IntEnum):
    """For how long an answer is good, so that the question need not be asked again."""

    NOW = 0
    UNTIL_A_CHANGE = 1
    ALWAYS = 2


class Job(NamedTuple):
    """Times are periods of the crystal.

    flash, eeprom: in hex. functions: their addresses in words, if places are wanted.
    wired: lines known to go to the module. step: between TIME records.
    """

    mcu: str
    clock_hz: int
    flash: str
    eeprom: str
    functions: Sequence[int]
    wired: Sequence[int]
    inputs: Sequence[tuple[int, str, int, float]]
    start: int
    step: int
    end: int


class Emulator:
    def __init__(self, questions: IO[bytes], answers: IO[bytes], complaints: IO[bytes]) -> None:
        self._in, self._out, self._complaints = questions.fileno(), answers.fileno(), complaints

    def batches(self) -> Iterator[Iterator[tuple[int, int, int, int, int]]]:
        """The records as they come. The reader stops at HALT, CRASH or END, if not before."""
        content = b""
        while more := os.read(self._in, _READ_SIZE):
            content += more
            whole = len(content) - len(content) % _RECORD.size
            yield _RECORD.iter_unpack(content[:whole])
            content = content[whole:]
        self._complaints.seek(0)
        said = self._complaints.read().decode(errors="replace").splitlines()
        cause = next((line for line in said if "Error" in line), said[-1] if said else "killed")
        raise ToolError(f"Node stopped while running the firmware ({cause})")

    def answer(self, first: int, second: int = 0, holds: int = Holds.NOW) -> None:
        self.send(bytes((first, second, holds, 0)))

    def send(self, content: bytes) -> None:
        with suppress(BrokenPipeError):  # `batches` will say why
            while content:
                content = content[os.write(self._out, content) :]


@contextmanager
def emulating(job: Job) -> Iterator[Emulator]:
    """Should this process be killed, Node ends too, at its next use of the pipes."""
    with (
        tempfile.TemporaryFile() as complaints,
        subprocess.Popen(
            [find_node(), _MAIN, find_avr8js()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=complaints,
            env={name: value for name, value in os.environ.items() if name != "NODE_OPTIONS"},
            start_new_session=True,  # Ctrl-C is ours to handle
        ) as process,
    ):
        try:
            assert process.stdin and process.stdout
            emulator = Emulator(process.stdout, process.stdin, complaints)
            text = json.dumps(job._asdict()).encode()
            emulator.send(len(text).to_bytes(4, "little") + text)
            yield emulator
        finally:
            process.kill()
