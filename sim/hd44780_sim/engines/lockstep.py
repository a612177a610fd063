"""The design and the model run as one engine, with every output compared on every clock."""

from array import array
from collections import deque
from collections.abc import Iterable

from ..common.engine import ChipState, Engine, EngineConfig, Samples
from ..common.errors import ToolError
from ..common.pins import BUS_OUTPUTS, DB, RS, RW, SCAN_OUTPUTS, E, field
from ..common.units import MS, edge_time
from ..model import ModelEngine

_BLOCK_CLOCKS = 1 << 16
_STROBES_REMEMBERED = 8


class Mismatch(ToolError):
    """The design and the model disagree, which is a fault in one of them."""


class StrobeHistory:
    """The last few strobes, for the message about a mismatch."""

    def __init__(self) -> None:
        self._strobes: deque[tuple[int, int, bool]] = deque(maxlen=_STROBES_REMEMBERED)

    def add(self, clock: int, pins: int, busy: bool) -> None:
        self._strobes.append((clock, pins, busy))

    def __str__(self) -> str:
        kinds = {0: "write instruction", RS: "write data", RW: "read status", RS | RW: "read data"}
        lines = [
            f"  after clock {clock}: {kinds[pins & (RS | RW)]}, DB={pins & DB:02X}, BF={busy:d}"
            for clock, pins, busy in self._strobes
        ]
        return "\n".join(["The last strobes:", *lines]) if lines else "There had been no strobe."


def differing_pins(design: tuple[int, int], model: tuple[int, int]) -> list[str]:
    """Each output that differs between two pairs of a bus word and a scan word."""
    return [
        f"{name} is {field(ours, mask):X} in the design and {field(theirs, mask):X} in the model"
        for ours, theirs, outputs in zip(design, model, (BUS_OUTPUTS, SCAN_OUTPUTS), strict=True)
        for name, mask in outputs.items()
        if (ours ^ theirs) & mask
    ]


class Lockstep:
    """Answers from the design, and raises `Mismatch` as soon as the model says otherwise."""

    def __init__(self, config: EngineConfig, *, design: Engine | None = None) -> None:
        from .rtl import RtlEngine

        self._design = design or RtlEngine(config)
        self._model = ModelEngine(config)
        self._clock_hz = config.clock_hz
        self._pins = 0
        self._history = StrobeHistory()
        self.clocks_compared = 0

    def set_pins(self, pins: int) -> None:
        if self._pins & ~pins & E:
            self._history.add(self.clocks_compared, self._pins, self._model.busy())
        self._pins = pins
        self._design.set_pins(pins)
        self._model.set_pins(pins)
        design, model = self._design.bus(), self._model.bus()
        if design != model:
            raise self._mismatch(differing_pins((design, 0), (model, 0)))

    def run(self, clocks: int) -> None:
        for done in range(0, clocks, _BLOCK_CLOCKS):
            self.record(min(clocks - done, _BLOCK_CLOCKS))

    def record(self, clocks: int) -> Samples:
        design, model = self._design.record(clocks), self._model.record(clocks)
        if design == model:
            self.clocks_compared += clocks
            return design
        pairs = zip(zip(*design, strict=True), zip(*model, strict=True), strict=True)
        for ours, theirs in pairs:
            self.clocks_compared += 1
            if ours != theirs:
                break
        raise self._mismatch(differing_pins(ours, theirs))

    def recall(self, clocks: int) -> "array[int]":
        return self._design.recall(clocks)

    def bus(self) -> int:
        return self._design.bus()

    def scan(self) -> int:
        return self._design.scan()

    def busy(self) -> bool:
        design, model = self._design.busy(), self._model.busy()
        if design != model:
            raise self._mismatch([f"BF is {design:d} in the design and {model:d} in the model"])
        return design

    def state(self) -> ChipState:
        design, model = self._design.state(), self._model.state()
        if design != model:
            raise self._mismatch(
                f"{name} is {ours!r} in the design and {theirs!r} in the model"
                for name, ours, theirs in zip(ChipState._fields, design, model, strict=True)
                if ours != theirs
            )
        return design

    def _mismatch(self, differences: Iterable[str]) -> Mismatch:
        time = edge_time(self.clocks_compared, self._clock_hz)
        return Mismatch(
            f"mismatch at {time / MS:.6f} ms, after clock {self.clocks_compared}: "
            f"{'; '.join(differences)}.\n{self._history}"
        )
