"""The cause behind a parallel capture's findings, where it lies in the wires or the recording.

The cause is put first, and the findings that merely follow from it are left out. Which those are
is found by replaying the start of the capture as it would have been without it.
"""

from collections.abc import Iterable, Iterator, Sequence

from hd44780_sim.checker.catalogue import finding_of
from hd44780_sim.checker.words import sentence
from hd44780_sim.common.findings import Breach, Doubt, Finding
from hd44780_sim.common.pins import E2, RW, Change, E
from hd44780_sim.common.units import SECOND
from hd44780_sim.wiring.faults import direction
from hd44780_sim.wiring.faults.bus import E_LINE, Bus, Suspect
from hd44780_sim.wiring.faults.weighing import Weighing, weigh
from hd44780_sim.wiring.pinout import PIN_BITS, format_pins
from hd44780_sim.wiring.protocol import MARGIN, SOME

from .channels import Channels
from .doubts import Reading, doubt_between
from .folding import put_first
from .glitches import Glitch, Glitches, breach_of
from .head import Head
from .sampling import Sampling
from .scene import Scene
from .trial import Trial

_PULSE_RULES = ("enable-width", "enable-cycle")


class Diagnosis:
    """`doubt`: that which the choice of channels has left.

    meant: the start of the capture as the host meant it, as far as that is known.
    """

    def __init__(
        self, head: Head, as_recorded: Trial, scene: Scene, channels: Channels, doubt: Doubt | None
    ) -> None:
        self._head, self._scene, self._channels = head, scene, channels
        self._as_recorded, self._doubt = as_recorded, doubt
        self._start, stimulus = head.changes[0][0], scene.stimulus
        self._sampling = self._sampling_of(head.changes)
        self._glitches = Glitches(head.changes, stimulus.wired)
        self._bus = Bus(head.changes, stimulus.wired, stimulus.resolution)
        self._cause: Breach | None = None
        self._kept: list[Finding] | None = None  # beside it; None if no replay can tell
        self._hint: Breach | None = None
        self._still = self._moved = self._late_glitches = 0
        self._late_glitch: Glitch | None = None
        self.meant = head.changes
        is_on_e2 = not self._bus.edges.falls(E_LINE) and any(p & E2 for _, p in head.changes)
        weighing = Weighing([]) if is_on_e2 else weigh(self._bus)
        if not self._is_undersampled(weighing) and not doubt:
            self._judge(weighing)

    def watch(self, rest: Iterable[Change]) -> Iterator[Change]:
        """Pass on what follows the head, which may clear a stuck line or hold a glitch."""
        longest = self._glitches.longest_new
        since, before = self._head.changes[-1]
        since -= longest + 1
        last, watched = 0, E | E2 | self._still
        for change in rest:
            time, pins = change
            if changed := (before ^ pins) & watched:
                self._moved |= changed
                if changed == last and time - since <= longest:
                    self._late_glitch = self._late_glitch or Glitch(since, time, last, before)
                    self._late_glitches += 1
                since, last = time, changed
            before = pins
            yield change

    def doubt(self) -> Doubt | None:
        return None if self._still & self._moved else self._doubt

    def review(self, findings: list[Finding]) -> list[Finding]:
        if self._still & self._moved:
            return findings
        if self._cause:
            kept = [each for each in findings if each.rule in _PULSE_RULES]
            return put_first(self._cause, findings, kept if self._kept is None else self._kept)
        errors = [each for each in findings if each.level == "error"]
        if glitch := self._late_glitch:
            since = (glitch.start - 1) / SECOND
            if any(each.time >= since for each in errors):
                breach = breach_of(glitch, self._late_glitches, self._scene.stimulus.resolution)
                return put_first(breach, findings, [f for f in findings if f.time < since])
        return findings + ([finding_of(self._hint)] if self._hint else [])

    def _trial(self, changes: Sequence[Change]) -> Trial:
        return Trial(changes, self._scene.stimulus, self._scene.module)

    def _sampling_of(self, changes: Sequence[Change]) -> Sampling:
        stimulus = self._scene.stimulus
        return Sampling(changes, stimulus.wired, stimulus.resolution, self._scene.module)

    def _is_undersampled(self, weighing: Weighing) -> bool:
        sampling, found = self._sampling, self._bus.found
        if not (sampling.thin or sampling.is_ragged):
            return False
        suspect = weighing.suspects[0] if weighing.is_sure else None
        if suspect and self._bus.judge.strobes and suspect.still.bit_count() == 1:
            return False  # slow sampling does not hold one line still
        # RS on a data pin moves out of step with the data, as if a pulse had been missed.
        if suspect and suspect.mend and not (sampling.is_coarse and suspect.gain < 4 * MARGIN):
            mended = self._trial(suspect.mend())
            missed = self._sampling_of(mended.changes).missed
            is_clean = not (mended.has_faults or sampling.is_blurred())
            if is_clean or (not mended.losses and len(missed) < max(len(sampling.missed), 1)):
                return False
        holds = found.bits >= SOME and not (found.against or weighing.suspects)
        if breach := sampling.breach(holds=holds, has_losses=bool(self._as_recorded.losses)):
            self._cause, self._kept = breach, []
            self._doubt = Doubt("The sample rate is too low to be sure what the chip was sent.")
        elif sampling.may_miss and (sampling.missed or self._as_recorded.losses):
            self._scene.stimulus.notes.append(sampling.caution())
        return bool(breach)

    def _judge(self, weighing: Weighing) -> None:
        suspects, is_sure, is_rubbish, hint = weighing
        # A line that was chosen by its activity cannot be crossed, and may stand for a lost one.
        inferred = sum(PIN_BITS[pin] for pin in self._channels.inferred)
        if is_sure and suspects[0].is_narrow and self._sampling.thin:
            is_sure = self._as_recorded.start.has_start_up  # missed pulses leave lone halves too
        if is_sure and (mend := suspects[0].mend) and suspects[0].sources:
            is_sure = (trial := self._trial(mend())).shows_text or not trial.losses
        if is_sure and not self._is_guess(suspects[0], inferred):
            self._name(suspects[0])
        elif self._names_glitch() or self._names_rw_left_high():
            pass
        elif suspects:
            self._offer(suspects)
        elif is_rubbish:
            self._doubt = Doubt(
                "With the channels as named, this does not look like an LCD bus, and no simple "
                "change makes it one. Check that each probe is on the pin that it is named after, "
                "and record from the host's reset."
            )
        elif hint and not self._is_guess(hint, inferred):
            self._still = hint.still
            message = (
                f"The text would look more usual if {self._with_text(hint)}. The instructions do "
                "not show that, so check those wires only if the display is wrong."
            )
            self._hint = Breach("odd-text", self._start, message)

    def _is_guess(self, suspect: Suspect, inferred: int) -> bool:
        crossed = sum(1 << line for line in suspect.sources)
        return bool(inferred) and not (suspect.still | crossed) & self._bus.wired & ~inferred

    def _name(self, suspect: Suspect) -> None:
        message = f"{sentence(suspect.claim)}. {suspect.cure}"
        self._still, self.meant = suspect.still, self.meant[: 1 if suspect.is_narrow else None]
        trial = suspect.mend and self._trial(suspect.mend())
        # Holding a stuck R/W low turns any polls into writes, which the host never made.
        if trial and not (suspect.still == RW and trial.losses):
            self.meant = list(trial.changes)
            self._kept = trial.findings if suspect.is_exact else None
            message += f" {trial.mended_reading(suspect.is_exact, self._head.is_whole)}"
        self._cause = Breach(suspect.rule, self._start, message)

    def _offer(self, suspects: list[Suspect]) -> None:
        pinout = self._channels.pinout
        pins = {bits.bit_length() - 1: pin for pin, bits in PIN_BITS.items() if pin in pinout}
        readings = [Reading(format_pins(pinout), self._as_recorded)]
        for suspect in suspects:
            if suspect.mend and suspect.sources:
                moved = {pins[pin]: pinout[pins[line]] for pin, line in suspect.sources.items()}
                readings.append(Reading(format_pins(pinout | moved), self._trial(suspect.mend())))
        claims = ", or if ".join(suspect.claim for suspect in suspects)
        message = (
            f"The instructions would make more sense if {claims}. "
            "This recording cannot tell for sure: check those wires, or record more, from the "
            "host's reset."
        )
        self._still = suspects[0].still * (len(suspects) == 1)
        self._doubt = doubt_between(message, readings, self._head.is_whole)

    def _with_text(self, suspect: Suspect) -> str:
        mended = suspect.mend and self._trial(suspect.mend()).text
        return suspect.claim + (f" (mended, it would read {mended})" if mended else "")

    def _names_glitch(self) -> bool:
        """A short pulse is one if the chip loses less without it, or if it carries nothing new."""
        glitches, recorded = self._glitches, self._as_recorded
        for found in filter(None, glitches.on_enable()):
            trial = self._trial(glitches.removed(found))
            gain = recorded.losses - trial.losses
            is_near = len(found) == 1 and recorded.near_losses > trial.near_losses
            is_cure = not trial.losses and (gain > 0 or is_near)
            if (is_cure and (len(found) == 1 or trial.shows_text)) or (
                gain >= 0 and glitches.carry_nothing(found)
            ):
                return self._name_glitches(found, trial)
        if found := glitches.on_other_pins():
            trial = self._trial(glitches.removed(found))
            if trial.losses <= recorded.losses and trial.rows != recorded.rows:
                return self._name_glitches(found, trial)
        return False

    def _name_glitches(self, found: list[Glitch], trial: Trial) -> bool:
        repaired_at = self._as_recorded.start.repaired_at
        found = [each for each in found if each.end > (repaired_at or each.start)]
        if found:
            self.meant, self._kept = list(trial.changes), trial.findings
            breach = breach_of(found[0], len(found), self._scene.stimulus.resolution)
            reading = trial.reading("Without it", self._head.is_whole)
            self._cause = breach._replace(message=f"{breach.message} {reading}")
        return bool(found)

    def _names_rw_left_high(self) -> bool:
        """Only if taking those reads for writes cures the traffic."""
        recorded, bus = self._as_recorded, self._bus
        for suspect in direction.left_high(bus):
            assert suspect.mend
            trial = self._trial(suspect.mend())
            is_sound = Bus(trial.changes, bus.wired).found.against >= bus.found.against
            if is_sound and not trial.losses and trial.outcome != recorded.outcome:
                self._name(suspect)
                return True
        return False
