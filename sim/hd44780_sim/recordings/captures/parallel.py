"""A recording of the module's own pins, turned into the levels that the chip sees."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import too_long
from hd44780_sim.common.pins import DB, DRIVEN_SHIFT, E2, RS, RST, RW, UNKNOWN_SHIFT, Change, E
from hd44780_sim.common.quoting import with_article
from hd44780_sim.wiring.pinout import PIN_BITS, Pinout, format_pins, taps_of

from .head import Head
from .midrun import strobes_in
from .scene import Scene

_BUS = DB | RS | RW | E | E2
_LOW_LINES = 0x0F


def on_module_pins(pinout: Pinout, scene: Scene) -> Head:
    stimulus, module, notes = scene.stimulus, scene.module, scene.stimulus.notes
    tapped = sum({PIN_BITS[pin] for pin, line in pinout.items() if line})
    stimulus.wired = tapped & (_BUS | RST)
    stimulus.knows_driver = bool(tapped & DB << DRIVEN_SHIFT)
    if tapped & E2 and module.controllers == 1:
        raise InputError(
            f"{stimulus.source}: has two enables, but {with_article(module.name)} has one; use "
            f"--module 40x4, or follow one controller with {format_pins({'e': pinout['e']})}"
        )
    if "rw" not in pinout:
        notes.append("The capture has no R/W channel, so every strobe is a write.")
    if module.controllers == 2 and not tapped & E2:
        notes.append("The capture has no E2, so the lower two rows get nothing.")
    words = scene.recording.read(taps_of(pinout))
    if comparators := getattr(scene.recording, "comparators", None):
        comparators.judge_by(module).join(stimulus)
    head = Head(_levels(words, scene), scene)
    stimulus.resolution = scene.recording.resolution()

    strobes = [each for enable in (E, E2) for each in strobes_in(head.changes, enable)]
    if not strobes and head.is_whole:
        notes.append("E never falls in this capture, so the chip was sent nothing.")
    floating = _LOW_LINES | _LOW_LINES << UNKNOWN_SHIFT
    writes = [strobe.pins for strobe in strobes if not strobe.pins & RW]
    if writes and all(pins & (floating | 0xF0 << UNKNOWN_SHIFT) == floating for pins in writes):
        notes.append("Nothing drives DB3-0, so they were taken as not connected.")
        stimulus.wired &= ~_LOW_LINES
        known = ~(_LOW_LINES << UNKNOWN_SHIFT)
        head.changes = [(time, pins & known) for time, pins in head.changes]
        head.rest = ((time, pins & known) for time, pins in head.rest)
    return head


def _levels(words: Iterator[Change], scene: Scene) -> Iterator[Change]:
    """Given the pull-ups, the ties and the host's output enable."""
    stimulus, resolution = scene.stimulus, scene.recording.resolution
    lines = stimulus.wired & DB
    spare = 0 if scene.options.grounded else _LOW_LINES & ~lines
    kept = stimulus.wired | (stimulus.wired & _BUS) << UNKNOWN_SHIFT

    @lru_cache(maxsize=4096)
    def pins_of(word: int) -> int:
        unknown = word >> UNKNOWN_SHIFT
        pins = (word & kept | spare) & ~(unknown & (E | E2 | RST))  # these have no pull-up
        if stimulus.knows_driver:
            driven = (word & ~unknown) >> DRIVEN_SHIFT & lines
            released = lines & ~driven
            pins |= released | driven << DRIVEN_SHIFT | released << UNKNOWN_SHIFT
        return pins

    first = next(words)
    before, latest = None, scene.latest_time(first[0])
    stimulus.resolution = resolution()
    for time, word in chain([first], words):
        if word == before:
            stimulus.resolution = resolution()
        if time > latest:
            raise too_long(stimulus.source)
        before = word
        yield time, pins_of(word)
    stimulus.resolution = resolution()
