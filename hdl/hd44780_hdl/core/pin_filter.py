"""Sampling a bus on real wires, whose edges ring and which pick up spikes."""

from math import ceil

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..refusal import may_refuse
from .logic import majority
from .signatures import BUS_LEVELS

SPIKE_NS = 20
# Three samples must fit in the 80 ns for which data stands before E falls.
SLOWEST_CLOCK_HZ = 37_500_000


def ignored_clocks(clock_hz: int) -> int:
    """The longest pulse that the filter ignores, in periods of this clock."""
    if clock_hz < SLOWEST_CLOCK_HZ:
        raise ValueError(
            f"the filtered bus needs a clock of at least {SLOWEST_CLOCK_HZ / 1e6:g} MHz "
            f"({SLOWEST_CLOCK_HZ} Hz), not {clock_hz} Hz"
        )
    return ceil(clock_hz * SPIKE_NS / 10**9)


def _history(m: Module, value: Value, clocks: int, name: str, resets: bool) -> list[Signal]:
    """`value` as each of the last edges saw it, newest first."""
    stages = [Signal(len(value), reset_less=not resets, name=f"{name}{n}") for n in range(clocks)]
    m.d.sync += [stage.eq(before) for stage, before in zip(stages, [value, *stages], strict=False)]
    return stages


class PinFilter(wiring.Component):
    """The bus without its short pulses, and its strobes. It only listens.

    full_reset: whether reset clears the samples, as it must in an ASIC.

    Each pin's level is the majority of its last 2n + 1 samples, n being `ignored_clocks`. The vote
    is the synchroniser's second stage: at a clean edge only the newest sample can be metastable,
    and the others then agree.

    e, rs, rw, db (in): the pins, unrelated to the clock.
    e_level, level (out): the pins, at most n + 2 clocks late.
    strobe (out): for one clock, when E's level has fallen.
    taken (out): during `strobe`, the pins as they stood before E fell.
    """

    @may_refuse
    def __init__(self, *, clock_hz: int, full_reset: bool = False) -> None:
        self._resets = full_reset
        self._ignored = ignored_clocks(clock_hz)
        super().__init__(
            {
                "e": In(1),
                "rs": In(1),
                "rw": In(1),
                "db": In(8),
                "e_level": Out(1),
                "level": Out(BUS_LEVELS),
                "strobe": Out(1),
                "taken": Out(BUS_LEVELS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        pins = Cat(self.db, self.rs, self.rw, self.e)
        samples = _history(m, pins, 2 * self._ignored + 1, "sample", self._resets)
        votes = Signal(len(pins), reset_less=not self._resets)
        m.d.sync += votes.eq(Cat(majority(*column) for column in zip(*samples, strict=True)))

        # The pins hold for only 10 ns, so the vote that counts is the one that ends with E's last
        # high sample. E's own vote turns n + 1 clocks after that.
        earlier = _history(m, votes, self._ignored + 1, "earlier", self._resets)
        level, taken = self.level, self.taken
        m.d.comb += [
            Cat(level.db, level.rs, level.rw, self.e_level).eq(votes),
            Cat(taken.db, taken.rs, taken.rw).eq(earlier[-1]),
            self.strobe.eq(earlier[0][-1] & ~self.e_level),
        ]
        return m
