"""The cause behind a parallel capture's findings, where it lies in the wires or the recording.

The cause is put first, and the findings that merely follow from it are left out. Which those are
is found by replaying the start of the capture as it would have been without it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from hd44780_sim.checker.words import sentence
from hd44780_sim.common.findings import Breach, Finding
from hd44780_sim.common.pins import E2, RS, Change, E
from hd44780_sim.common.units import SECOND
from hd44780_sim.wiring.faults import direction
from hd44780_sim.wiring.faults.bus import E_LINE, SENSIBLE, Bus, Suspect
from hd44780_sim.wiring.faults.crossed import CROSSED
from hd44780_sim.wiring.faults.misread import looks_misread
from hd44780_sim.wiring.faults.stuck import NARROW
from hd44780_sim.wiring.faults.weighing import Weighing, weigh
from hd44780_sim.wiring.pinout import PIN_BITS

from .folding import PULSE_RULES, UNCLEAR, Review, doubt, put_first
from .glitches import Glitch, Glitches, breach_of
from .sampling import Sampling
from .trial import Trial

if TYPE_CHECKING:
    from hd44780_parts import Module
    from hd44780_sim.common.stimulus import Stimulus

    from .channels import Channels
    from .head import Head

_SEVERAL = 3
_SLACK = 4.0  # bits of sense that a right cure may lose by chance


class Diagnosis:
    """meant: the start of the capture as the host meant it, as far as that is known."""

    def __init__(self, head: Head, stimulus: Stimulus, module: Module, channels: Channels) -> None:
        self._head, self._stimulus, self._module = head, stimulus, module
        self._channels = channels
        self._inferred = sum(PIN_BITS[pin] for pin in channels.inferred)
        self._start = head.changes[0][0]
        self._sampling = Sampling(head.changes, stimulus.wired, stimulus.resolution, module)
        self._glitches = Glitches(head.changes, stimulus.wired)
        self._as_recorded = self._trial(head.changes)
        self._moved = 0
        self._late_glitch: Glitch | None = None
        self._late_glitches = 0
        self.meant = head.changes
        self._bus = self._judged(head.changes)
        self._cause = self._undersampled() or self._in_the_wires()

    def watch(self, rest: Iterable[Change]) -> Iterator[Change]:
        """Pass on what follows the head, which may clear a stuck line or hold a glitch."""
        longest = -1 if any(self._glitches.on_enable()) else self._glitches.usual // 3
        since, before = self._head.changes[-1]
        since -= longest + 1
        last = 0
        for change in rest:
            time, pins = change
            changed = before ^ pins
            self._moved |= changed
            if enable := changed & (E | E2):
                if time - since <= longest and enable == last:
                    self._late_glitch = self._late_glitch or Glitch(since, time, enable, before)
                    self._late_glitches += 1
                since, last = time, enable
            before = pins
            yield change

    def review(self, findings: list[Finding]) -> list[Finding]:
        if self._cause:
            return self._cause(findings)
        errors = [each for each in findings if each.level == "error"]
        if (glitch := self._late_glitch) and errors:
            since = (glitch.start - 1) / SECOND
            if any(each.time >= since for each in errors):
                breach = breach_of(glitch, self._late_glitches, self._stimulus.resolution)
                return put_first(breach, findings, [f for f in findings if f.time < since])
        notes, sampling = self._stimulus.notes, self._sampling
        is_slipped = any(each.rule == "nibble-slip" for each in errors)
        if is_slipped and sampling.may_miss and sampling.is_blurred():
            first = min(errors, key=lambda each: each.time)
            earlier = [each for each in findings if each.time < first.time]
            return put_first(sampling.lost_half(first), findings, earlier)
        if sampling.may_miss and (is_slipped or sampling.missed):
            notes.extend({sampling.caution()} - set(notes))
        return findings

    @cached_property
    def _weighing(self) -> Weighing:
        return weigh(self._bus, self._inferred)

    def _trial(self, changes: Sequence[Change]) -> Trial:
        return Trial(changes, self._stimulus, self._module)

    def _judged(self, changes: Sequence[Change]) -> Bus:
        return Bus(changes, self._stimulus.wired, self._stimulus.resolution)

    def _undersampled(self) -> Review | None:
        breach = self._sampling.missed and self._sampling.breach(
            is_sensible=self._bus.score >= SENSIBLE, has_losses=bool(self._as_recorded.losses)
        )
        if not breach:
            return None
        # RS on a data pin moves out of step with the data, as if a pulse had been missed.
        suspects, is_sure, *_ = self._weighing
        if is_sure and suspects[0].rule == CROSSED and suspects[0].mend:
            stimulus, mended = self._stimulus, suspects[0].mend()
            sampling = Sampling(mended, stimulus.wired, stimulus.resolution, self._module)
            if len(sampling.missed) < len(self._sampling.missed) and not self._trial(mended).losses:
                return None
        return lambda findings: put_first(breach, findings, [])

    def _glitch(self) -> Review | None:
        glitches, recorded = self._glitches, self._as_recorded
        for found in glitches.on_enable():
            if found:
                trial = self._trial(glitches.removed(found))
                gain = recorded.losses - trial.losses
                is_cure = not trial.losses and (
                    gain > 0 or (len(found) == 1 and recorded.near_losses > trial.near_losses)
                )
                # A spare byte may raise the sense by chance, so one pulse is judged by its harm.
                if not (is_cure and len(found) == 1) and (
                    self._judged(trial.changes).score < max(self._bus.score - _SLACK, 0)
                ):
                    continue
                if is_cure or (gain >= 0 and glitches.carry_nothing(found)):
                    return self._name_glitches(found, trial)
        if found := glitches.on_other_pins():
            trial = self._trial(glitches.removed(found))
            if trial.losses <= recorded.losses and trial.rows != recorded.rows:
                return self._name_glitches(found, trial)
        return None

    def _name_glitches(self, found: list[Glitch], trial: Trial) -> Review | None:
        found = [each for each in found if each.end > (self._as_recorded.repaired_at or each.start)]
        if not found:
            return None
        self.meant = list(trial.changes)
        breach = breach_of(found[0], len(found), self._stimulus.resolution)
        reading = trial.reading("Without it", self._head.is_whole)
        breach = breach._replace(message=f"{breach.message} {reading}")
        return lambda findings: put_first(breach, findings, trial.findings)

    def _in_the_wires(self) -> Review | None:
        channels, bus = self._channels, self._bus
        if any(pins & E2 for _, pins in bus.changes) and not bus.edges.falls(E_LINE):
            return None
        inferred = self._inferred
        suspects, is_sure, is_rubbish, runners_up, hunch = self._weighing
        if is_sure and not (
            channels.is_doubtful
            or (suspects[0].still and suspects[0].pins & inferred)
            or (not self._would_show_text(suspects[0]) and self._as_recorded.shows_text)
        ):
            return self._name(suspects[0])
        if not looks_misread(bus, inferred & E) and (glitch := self._glitch()):
            return glitch
        for suspect, seen in direction.left_high(bus):
            if self._confirms(suspect, seen):
                return self._name(suspect)
        if any(map(self._would_show_text, suspects)):
            return self._offer(suspects)
        is_unsettled = channels.is_doubtful or looks_misread(bus, inferred)
        if is_unsettled or any(map(self._clears_the_driver, runners_up)):
            return self._doubt(
                "The activity does not settle which channel is which, so the recording cannot tell "
                "what the display shows. Name the channels, or give --pins."
            )
        if hunch and (self._clears_the_driver(hunch) or self._clears_several(hunch)):
            return self._offer([hunch])
        if is_rubbish:
            return self._doubt(
                "With the channels as named, this does not look like an LCD bus, and no simple "
                "change makes it one, so the recording cannot tell what is wrong. Check that each "
                "probe is on the pin that it is named after, and record from the host's reset."
            )
        return None

    def _clears_the_driver(self, other: Suspect) -> bool:
        assert other.mend
        return bool(self._as_recorded.losses) and not self._trial(other.mend()).losses

    def _clears_several(self, suspect: Suspect) -> bool:
        """One wrong byte may be the driver's. Unlike faults that all vanish together hardly are."""
        assert suspect.mend
        rules = {each.rule for each in self._as_recorded.findings} - {"no-init"}
        return len(rules) >= _SEVERAL and not self._trial(suspect.mend()).findings

    def _would_show_text(self, suspect: Suspect) -> bool:
        return not suspect.mend or self._trial(suspect.mend()).shows_text

    def _confirms(self, suspect: Suspect, seen: dict[int, int]) -> bool:
        """Whether taking those reads for writes cures the traffic."""
        assert suspect.mend
        recorded, trial = self._as_recorded, self._trial(suspect.mend())
        if trial.losses or not trial.shows_text:
            return False
        return bool(recorded.losses) or (
            trial.rows != recorded.rows
            and self._judged(trial.changes).score > self._bus.score - _SLACK
            and not recorded.answers_with(seen, len(self._bus.choice.data))
        )

    def _name(self, suspect: Suspect) -> Review:
        message = f"{sentence(suspect.claim)}. {suspect.cure}"
        trial = self._trial(suspect.mend()) if suspect.mend else None
        if suspect.rule == NARROW:
            self.meant = self.meant[:1]  # the chip never left its state after power-on
        if trial:
            self.meant = list(trial.changes)
            message += f" {trial.mended_reading(suspect.is_exact, self._head.is_whole)}"
        breach = Breach(suspect.rule, self._start, message)

        def review(findings: list[Finding]) -> list[Finding]:
            if suspect.still & self._moved:
                return findings
            if trial and suspect.is_exact:
                return put_first(breach, findings, trial.findings)
            return put_first(breach, findings, [f for f in findings if f.rule in PULSE_RULES])

        return review

    def _offer(self, suspects: list[Suspect]) -> Review:
        def offer(suspect: Suspect) -> str:
            if not (suspect.mend and suspect.is_exact):
                return suspect.claim
            return f"{suspect.claim} (mended, it would read {self._trial(suspect.mend()).text})"

        breach = Breach(
            UNCLEAR,
            self._start,
            f"The traffic would make more sense if {', or if '.join(map(offer, suspects))}. "
            "This recording cannot tell for sure: check those wires, or record more, from the "
            "host's reset.",
        )

        def review(findings: list[Finding]) -> list[Finding]:
            is_cleared = all(each.still & self._moved for each in suspects)
            return findings if is_cleared else put_first(breach, findings, [])

        return review

    def _doubt(self, message: str) -> Review:
        # A data line that was taken for RS changes later than RS may.
        unfounded = ["address-setup"] if self._inferred & RS else []
        return doubt(self._start, message, self._stimulus.notes, unfounded)
