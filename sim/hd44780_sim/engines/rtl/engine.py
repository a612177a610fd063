"""The compiled design behind the `Engine` interface."""

import ctypes
import functools
import weakref
from array import array
from pathlib import Path

from ...common.engine import ChipState, EngineConfig, Samples
from . import probes
from .build import design_library

_CHIP = ctypes.c_void_p
_FUNCTIONS: dict[str, tuple[type | None, list[type]]] = {
    "chip_create": (_CHIP, []),
    "chip_destroy": (None, [_CHIP]),
    "chip_set_pins": (None, [_CHIP, ctypes.c_uint32]),
    "chip_bus": (ctypes.c_uint16, [_CHIP]),
    "chip_scan": (ctypes.c_uint64, [_CHIP]),
    "chip_run": (None, [_CHIP, ctypes.c_uint64]),
    "chip_record": (None, [_CHIP, ctypes.c_uint64, ctypes.c_void_p, ctypes.c_void_p]),
    "chip_recall": (None, [_CHIP, ctypes.c_uint64, ctypes.c_void_p]),
    "chip_busy": (ctypes.c_bool, [_CHIP]),
    "chip_state": (None, [_CHIP, ctypes.c_char_p]),
}
# Python sees Ctrl-C only between calls.
_MOST_CLOCKS_IN_A_CALL = 1 << 21


@functools.cache
def _load(path: Path) -> ctypes.CDLL:
    library = ctypes.CDLL(str(path))
    for name, (result, arguments) in _FUNCTIONS.items():
        if function := getattr(library, name, None):
            function.restype, function.argtypes = result, arguments
    return library


class RtlEngine:
    """The design under Verilator. `library` puts another build, such as a netlist, in its place."""

    def __init__(self, config: EngineConfig, *, library: Path | None = None) -> None:
        self._library = _load(library or design_library(config))
        self._chip = self._library.chip_create()
        weakref.finalize(self, self._library.chip_destroy, self._chip).atexit = False

    def set_pins(self, pins: int) -> None:
        self._library.chip_set_pins(self._chip, pins)

    def run(self, clocks: int) -> None:
        while clocks > 0:
            self._library.chip_run(self._chip, min(clocks, _MOST_CLOCKS_IN_A_CALL))
            clocks -= _MOST_CLOCKS_IN_A_CALL

    def record(self, clocks: int) -> Samples:
        samples = Samples(array("H", [0]) * clocks, array("Q", [0]) * clocks)
        buffers = (words.buffer_info()[0] for words in samples)
        self._library.chip_record(self._chip, len(samples.bus), *buffers)
        return samples

    def recall(self, clocks: int) -> "array[int]":
        words = array("Q", [0]) * clocks
        self._library.chip_recall(self._chip, len(words), words.buffer_info()[0])
        return words

    def bus(self) -> int:
        return int(self._library.chip_bus(self._chip))

    def scan(self) -> int:
        return int(self._library.chip_scan(self._chip))

    def busy(self) -> bool:
        return bool(self._library.chip_busy(self._chip))

    def state(self) -> ChipState:
        raw = ctypes.create_string_buffer(probes.STATE_BYTES)
        self._library.chip_state(self._chip, raw)
        return probes.parse_state(raw.raw)
