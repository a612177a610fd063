"""The Node process that runs the firmware, and the records in which it tells what happens.

A record is a time in periods of the crystal, a kind, two numbers and the number of a place.
js/records.mjs is the other end.
"""

import json
import os
import struct
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import IntEnum
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

from hd44780_sim.common.errors import ToolError
from hd44780_sim.toolchain.node import find_avr8js, find_node

_MAIN = Path(__file__).with_name("js") / "main.mjs"
_RECORD = struct.Struct("<QIIII")
_ANSWER = struct.Struct("<BBB6sd")
_READ_SIZE = 2048 * _RECORD.size
# An answer's flags: it holds whatever the pins do; the module is driving the lines, so each sample
# is to be told; the chip is idle and shows BF, and terms follow for js/busy_flag.mjs.
ALWAYS, DRIVEN, READY = 1, 2, 4


class Kind(IntEnum):
    """With the two numbers of each. A question waits for its answer."""

    PORT = 0  # its first line; which are outputs × 256 + their levels
    TIME = 1  # the place is where it has got to, unless that is in a handler
    PLACE = 2  # an address in words; whether an interrupt came there. The place is the caller's.
    SENSE = 3  # a port's first line; the age of the last change. Answer: lines driven, and levels.
    I2C_ASK = 4  # as I2C_START. Answer: whether it is acknowledged.
    I2C_START = 5  # the address; whether it is a read
    I2C_WRITE = 6  # the byte
    I2C_READ = 7  # Answer: the byte.
    SPI_BYTE = 8  # the byte; the length of a bit
    SERIAL_BYTE = 9  # the port; the byte
    SAMPLE = 10  # as SENSE, where an earlier answer has served
    RESET = 11  # by the watchdog
    TAKEN = 12  # a line that fell × 256 + a line that was overruled just then; the unit that did it
    WAITS = 13  # a line, or 256 + the first of a port; whether it had a DHT's start pulse
    LISTENS = 14  # to a unit, or from 8 up to an analogue input
    RESTART = 15  # the cause; the vector that has no handler
    NO_OUTPUT = 16  # a line that it has set high and then low, without ever making it an output
    HANG = 17  # whether it is in a handler; the vector that is kept waiting
    HALT = 18  # it will never do anything again
    CRASH = 19  # where, in words; whether its stack has left the RAM, or else no program is there
    END = 20


class Job(NamedTuple):
    """Times are periods of the crystal.

    flash, eeprom: in hex. functions: their addresses in words, if places are wanted.
    wired: lines known to go to the module or a device. spi, i2c, serial: those units' lines.
    data_clocks, instruction_clocks: how long the chip is busy, on a clock of `module_hz`.
    step: between TIME records. takes_pins: a unit that is on overrules the port, as it really does.
    """

    mcu: str
    clock_hz: int
    flash: str
    eeprom: str
    functions: Sequence[int]
    wired: Sequence[int]
    spi: Sequence[int]
    i2c: Sequence[int]
    serial: Sequence[Sequence[int]]
    module_hz: int
    data_clocks: int
    instruction_clocks: int
    inputs: Sequence[tuple[int, str, int, float]]
    start: int
    step: int
    end: int
    takes_pins: bool = True


class Emulator:
    """records: as they come. The reader stops at HANG, HALT, CRASH or END, if not before."""

    def __init__(self, questions: IO[bytes], answers: IO[bytes], complaints: IO[bytes]) -> None:
        self._in, self._out, self._complaints = questions.fileno(), answers.fileno(), complaints
        self.records = chain.from_iterable(self._batches())

    def _batches(self) -> Iterator[Iterator[tuple[int, int, int, int, int]]]:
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

    def answer(self, a: int, b: int, flags: int = 0, terms: bytes = b"", until: float = 0) -> None:
        """until: it holds so long, unless a pin changes."""
        self.send(_ANSWER.pack(a, b, flags, terms, until))

    def send(self, content: bytes) -> None:
        with suppress(OSError):  # `records` will say why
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
