"""A quiet replay of the start of a capture, as it is or as it might have been."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from hd44780_fonts import load_font
from hd44780_sim.checker.words import moment
from hd44780_sim.common.findings import Finding, without_hints
from hd44780_sim.common.pins import Change
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.common.units import MS
from hd44780_sim.simulation import Simulation

from .starting import Start

if TYPE_CHECKING:
    from hd44780_parts import Module

_LOSSES = ("busy-write", "busy-read", "nibble-slip")
_LONGEST_WORK = 3 * MS


class Trial:
    """Nothing is run until it is asked for. `like` is the real stimulus."""

    def __init__(self, changes: Sequence[Change], like: Stimulus, module: Module) -> None:
        self.changes, self._module = changes, module
        self._stimulus = Stimulus(
            (),
            source=like.source,
            from_power_on=like.from_power_on,
            resolution=like.resolution,
            wired=like.wired,
            knows_driver=like.knows_driver,
        )

    @cached_property
    def start(self) -> Start:
        return Start(self.changes, self._stimulus, self._module)

    @cached_property
    def _simulation(self) -> Simulation:
        simulation = Simulation(self._module, load_font(self._module.font))
        self._stimulus.changes = self.start.played(self.changes)
        simulation.play(self._stimulus)
        simulation.advance(simulation.time + _LONGEST_WORK)
        return simulation

    @cached_property
    def findings(self) -> list[Finding]:
        return self._simulation.findings()

    @property
    def has_faults(self) -> bool:
        """Many a working driver sets RS as it raises E."""
        return any(each.rule != "address-setup" for each in without_hints(self.findings))

    @property
    def is_sound(self) -> bool:
        return self.shows_text and not self.has_faults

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
