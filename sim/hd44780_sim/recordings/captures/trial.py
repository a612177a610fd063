"""A quiet replay of the start of a capture, as it is or as it might have been."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from hd44780_fonts import load_font
from hd44780_sim.checker.words import moment
from hd44780_sim.common.events import Transfer
from hd44780_sim.common.findings import Finding, without_hints
from hd44780_sim.common.pins import RS, RW, Change
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.common.units import MS
from hd44780_sim.simulation import Simulation

from .starting import Start

if TYPE_CHECKING:
    from hd44780_parts import Module

_LOSSES = ("busy-write", "busy-read", "nibble-slip")
_BUSY = 0x80
_LONGEST_WORK = 3 * MS


class Trial:
    """Nothing is run until it is asked for. `like` is the real stimulus."""

    def __init__(self, changes: Sequence[Change], like: Stimulus, module: Module) -> None:
        self.changes, self._module = changes, module
        self._reads: dict[int, Transfer] = {}
        self._stimulus = Stimulus(
            (),
            source=like.source,
            from_power_on=like.from_power_on,
            resolution=like.resolution,
            wired=like.wired,
            knows_driver=like.knows_driver,
        )

    @cached_property
    def _start(self) -> Start:
        return Start(self.changes, self._stimulus, self._module)

    @cached_property
    def _simulation(self) -> Simulation:
        def hear(transfer: Transfer) -> None:
            if transfer.kind & RW:
                self._reads[transfer.time] = transfer

        simulation = Simulation(self._module, load_font(self._module.font))
        simulation.events.subscribe(Transfer, hear)
        self._stimulus.changes = self._start.played(self.changes)
        simulation.play(self._stimulus)
        simulation.advance(simulation.time + _LONGEST_WORK)
        return simulation

    @property
    def repaired_at(self) -> int | None:
        return self._start.repaired_at

    @cached_property
    def findings(self) -> list[Finding]:
        return self._simulation.findings()

    @property
    def has_faults(self) -> bool:
        """Many a working driver sets RS as it raises E."""
        return any(each.rule != "address-setup" for each in without_hints(self.findings))

    @property
    def losses(self) -> int:
        """How often the chip lost a transfer or its step."""
        return sum(each.count for each in self.findings if each.rule in _LOSSES)

    @property
    def near_losses(self) -> int:
        """How often a slower chip would have lost one."""
        return sum(each.count for each in self.findings if each.rule == "slow-oscillator")

    @property
    def rows(self) -> list[str]:
        return self._simulation.rows()

    @property
    def outcome(self) -> object:
        """Equal for two replays that the user could not tell apart."""
        return self.rows, [(each.rule, each.count) for each in self.findings]

    @property
    def shows_text(self) -> bool:
        return any(map(str.strip, self.rows))

    @property
    def text(self) -> str:
        """The rows, for a message."""
        return " / ".join(f"'{row.rstrip()}'" for row in self.rows if row.strip()) or "nothing"

    def reading(self, opening: str, is_whole: bool) -> str:
        """`text` as a sentence, with its time unless these changes are the whole capture."""
        when = "" if is_whole else f" at {moment(self.changes[-1][0])}"
        return f"{opening}, the display would read {self.text}{when}."

    def mended_reading(self, is_exact: bool, is_whole: bool) -> str:
        """The same, of changes from which a fault in the wires has been taken out."""
        opening = "Once that is mended" if is_exact else "By a guess at its lost levels"
        return self.reading(opening, is_whole)

    def answers_with(self, levels_at: Mapping[int, int], width: int) -> bool:
        """Whether the chip could have put those levels on the bus, in the reads at those times."""
        self._simulation.findings()  # which has it run
        for time, levels in levels_at.items():
            read = self._reads.get(min((at for at in self._reads if at >= time), default=time))
            if read is None or (read.kind & RS and not self._start.has_start_up):
                continue  # what its RAM held is not known
            answers = [read.byte] if read.kind & RS else [read.byte, read.byte ^ _BUSY, _BUSY]
            shift = 0 if width == 4 and read.time == time else 4
            if all(levels >> 4 & 0xF != answer >> shift & 0xF for answer in answers):
                return False
        return True
