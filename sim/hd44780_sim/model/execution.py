"""When things happen to the registers: a transfer's turn at the RAM, the wipe, and BF."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hd44780_sim.common.pins import DB, RS, RW

from .registers import CLEAR, DDRAM_CELLS, ENTRY_MODE, Registers
from .ticks import TICKS_PER_SLOT, TimeBase

if TYPE_CHECKING:
    from collections.abc import Callable

    from hd44780_parts import Chip

_NEVER = 1 << 256
_START_EDGE = 3  # the first two belong to the synchroniser


class Execution:
    """Takes the steps of one transfer at a time, as late as `catch_up` is called.

    `on_change(slot)` is called after each step that may change what the scan fetches.
    """

    def __init__(
        self, chip: Chip, time: TimeBase, registers: Registers, on_change: Callable[[int], None]
    ) -> None:
        self._data_ticks, self._clear_ticks = chip.data_ticks, chip.clear_ticks
        self._instruction_ticks = chip.instruction_ticks
        self._time = time
        self._registers = registers
        self._on_change = on_change
        self._transfer = 0
        self._slot = 0
        self._cells_to_wipe = DDRAM_CELLS
        self._next_step: Callable[[Execution], None] = Execution._wipe
        self._due = self._execution_edge()
        *_, self.ready_edge = time.schedule(1, chip.power_on_ticks)  # BF is 0 after this edge

    def begin(self, transfer: int, edge: int) -> None:
        """Accept a transfer whose first edge is the one after `edge`."""
        self.catch_up(edge)
        if transfer & RS:
            ticks = self._data_ticks
            self._next_step = Execution._read if transfer & RW else Execution._write
        else:
            is_slow = CLEAR <= transfer < ENTRY_MODE
            ticks = self._clear_ticks if is_slow else self._instruction_ticks
            self._next_step = Execution._obey
        self._transfer = transfer
        self._slot, turn, self.ready_edge = self._time.schedule(edge + _START_EDGE, ticks)
        self._due = turn + 1

    def catch_up(self, edge: int) -> None:
        """Take every step that is due at or before this edge."""
        while self._due <= edge:
            self._next_step(self)
        # A write's edge A is no step of its own, since it shows only if someone looks just then.
        if self._due == edge + 1 and self._next_step is Execution._write:
            self._registers.data = self._transfer & DB

    def next_change(self, edge: int) -> int:
        """The next edge at which a register or BF may change, having caught up with `edge`."""
        due = self._due
        if self._next_step is Execution._write and due > edge + 1:
            due -= 1
        return min(due, self.ready_edge) if edge < self.ready_edge else due

    def _execution_edge(self) -> int:
        return self._time.edge_of(self._slot * TICKS_PER_SLOT) + 1

    def _write(self) -> None:
        """Edge A + 1 of a data write."""
        self._registers.data = self._transfer & DB
        self._registers.store_data()
        self._on_change(self._slot)
        self._due = _NEVER

    def _read(self) -> None:
        """Edge A + 1 of a data read."""
        self._registers.step(self._registers.increment)
        self._on_change(self._slot)
        self._load_soon()

    def _obey(self) -> None:
        """Edge A + 1 of an instruction."""
        loads = self._registers.obey(self._transfer)
        self._on_change(self._slot)
        if loads:
            self._load_soon()
        elif self._transfer == CLEAR:
            self._cells_to_wipe = DDRAM_CELLS
            self._wipe_in_next_slot()
        else:
            self._due = _NEVER

    def _load_soon(self) -> None:
        self._next_step = Execution._load
        self._due += 2

    def _load(self) -> None:
        """Edge A + 3."""
        self._registers.load_data()
        self._due = _NEVER

    def _wipe_in_next_slot(self) -> None:
        self._slot += 1
        self._next_step = Execution._wipe
        self._due = self._execution_edge()

    def _wipe(self) -> None:
        self._registers.wipe_cell()
        self._on_change(self._slot)
        self._cells_to_wipe -= 1
        if self._cells_to_wipe:
            self._wipe_in_next_slot()
        else:
            self._due = _NEVER
