"""The whole way from a host to the module: as a description, and as the chip and wires at work."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..common.events import I2cFields
from ..common.pins import DARK, Change, Colour
from .adapter import Adapter, Board, Port
from .wires import Wires, Wiring


class Route(NamedTuple):
    """With no adapter, the board's wiring is of the host's own lines.

    address: of an I²C adapter. inputs: the host's line for each of another adapter's `inputs`.
    """

    board: Board
    adapter: type[Adapter] | None = None
    address: int | None = None
    inputs: tuple[int, ...] = ()

    @property
    def wiring(self) -> Wiring:
        return self.board.wiring

    def inputs_in(self, levels: int) -> int:
        """The adapter's inputs, the first in bit 0, from all the host's lines."""
        return sum((levels >> line & 1) << at for at, line in enumerate(self.inputs))


class Circuit:
    """Turns what a host does into changes of the module's pins, and answers its reads.

    pins: the module's, now. `is_running`: as for `Adapter`.
    """

    def __init__(self, route: Route, *, is_running: bool = False) -> None:
        self.route = route
        self.wires = Wires(route.wiring)
        self._chip = chip = route.adapter(is_running=is_running) if route.adapter else None
        self.addresses = (
            () if route.address is None or not chip else (route.address, *chip.companions)
        )
        self._lamps = route.board.lamps
        self.has_colour = bool(self._lamps or (chip and chip.companions))
        self.pins = self.wires.pins(chip.levels, chip.driven) if chip else self.wires.pins(0, 0)

    @property
    def colour(self) -> Colour | None:
        """The backlight's, if the host has set one."""
        chip = self._chip
        if chip is None or not any(chip.driven >> line & 1 for line in self._lamps):
            return chip.colour if chip else None
        red, green, blue = (0xFF * ((chip.driven & ~chip.levels) >> at & 1) for at in self._lamps)
        return red, green, blue

    def lines(self, time: int, levels: int, driven: int, unknown: int = 0) -> Sequence[Change]:
        """The host's lines have changed."""
        if self._chip is None:
            pins = self.wires.pins(levels, driven, unknown)
            if pins == self.pins:
                return ()
            self.pins = pins
            return ((time, pins),)
        if not self.route.inputs:
            return ()
        return self._changes(time, self._chip.change(self.route.inputs_in(levels)))

    def i2c(self, item: I2cFields) -> Sequence[Change]:
        """A byte has passed on the bus, to any address. The chip takes what was acknowledged."""
        time, address, byte, is_read, is_acknowledged = item
        chip = self._chip
        if chip is None or address not in self.addresses:
            return ()
        if byte is None:
            chip.begin(address)
        elif is_read:
            chip.read(0)  # its pointer moves on
        elif is_acknowledged:
            return self._changes(time, chip.write(byte))
        return ()

    def read(self, answer: int | None, pressed: Iterable[str]) -> int:
        """The next byte that an I²C chip sends, while the module drives `answer` or nothing."""
        chip, board = self._chip, self.route.board
        assert chip
        mask, levels = self.wires.answer(answer)
        low = board.loaded | sum(
            {1 << board.buttons[name] for name in pressed if name in board.buttons}
        )
        outside = (chip.levels & ~mask | levels) & ~low
        return chip.read(chip.levels & chip.driven | outside & ~chip.driven)

    def _changes(self, time: int, ports: Sequence[Port]) -> list[Change]:
        changes = []
        dark = DARK if self._lamps and self.colour == (0, 0, 0) else 0
        for delay, levels, driven in ports:
            pins = self.wires.pins(levels, driven) | dark
            if pins != self.pins:
                self.pins = pins
                changes.append((time + delay, pins))
        return changes
