"""Counting breaches in constant memory, and deciding which of them the sampling can prove."""

from collections.abc import Callable, Iterable, Iterator

from ..common.findings import Breach, Interval
from .announcer import Announcer

# Wording costs more than checking, so it waits until someone will read it.
Wording = Callable[[], str]

LONG_AGO = -(1 << 100)
# A reading that meets its limit is believed if the limit is this many samples long.
_SAMPLES_TO_TRUST = 4
# A start-up's first strobe may come too soon after earlier traffic, or complete its last byte.
_LEFT_BY_EARLIER_TRAFFIC = ("nibble-slip", "busy-write", "slow-oscillator", "bad-address")


class _Counter:
    def __init__(self, first: Breach) -> None:
        self._first = first
        self.last_time = first.time
        self.count = 1

    def add(self, time: int) -> None:
        # Both controllers of a 40x4 see the same mistake at the same time.
        if time != self.last_time:
            self.last_time = time
            self.count += 1

    def total(self) -> Breach:
        return self._first._replace(repeats=self.count)


class Minimum:
    """A time that must be at least `limit`, and the readings that came closest to it.

    A reading between two samples may be wrong by almost a sample either way, and the length of a
    sample is known only when the input ends. So the verdict waits until then.

    watch: readings of this much or more cannot change the verdict, and need not be judged.
    """

    def __init__(self, tally: "Tally", rule: str, limit: int, *, between_edges: bool) -> None:
        self.rule = rule
        self.limit = limit
        self.watch = -LONG_AGO
        self._tally = tally
        self._listeners = tally.announcer.wants_breaches
        self._between_edges = between_edges
        # Readings are whole samples apart, so two shortfalls on either side of one sample differ
        # by more than a factor of two. It is enough to keep one for each power of two.
        self._shortfalls: dict[int, tuple[int, _Counter]] = {}

    def absorbs(self, reading: int, time: int) -> bool:
        """Take a reading if it needs no words: it passes, or only repeats an earlier breach."""
        shortfall = self.limit - reading
        if shortfall <= 0:
            self.watch = min(self.watch, reading)
            return True
        known = self._shortfalls.get(shortfall.bit_length())
        if known is None or self._listeners:
            return False
        known[1].add(time)
        return True

    def judge(self, reading: int, time: int, wording: Wording, end: int | None = None) -> None:
        """Take a reading, made for the strobe at `time`. It ran until `end`, or that strobe."""
        if self.absorbs(reading, time):
            return
        tally, shortfall = self._tally, self.limit - reading
        is_certain = shortfall >= tally.resolution()
        if is_certain and tally.excuses(self.rule, time):
            return
        end = time if end is None else end
        interval = Interval(end - reading, end, self.limit)
        if known := self._shortfalls.get(shortfall.bit_length()):
            known[1].add(time)
        else:
            first = tally.breach(self.rule, time, wording, interval)
            self._shortfalls[shortfall.bit_length()] = (shortfall, _Counter(first))
        if self._listeners and is_certain:
            tally.announce(self.rule, time, wording, interval)

    def certain_breaches(self, resolution: int) -> Iterator[Breach]:
        for shortfall, counter in self._shortfalls.values():
            if shortfall >= resolution:
                yield counter.total()

    def is_in_doubt(self, resolution: int) -> bool:
        """Whether a breach could lie hidden between samples."""
        if self._between_edges and resolution > self.limit > 0:
            return True
        if any(shortfall < resolution for shortfall, _ in self._shortfalls.values()):
            return True
        return self.watch - resolution < self.limit < resolution * _SAMPLES_TO_TRUST


class Tally:
    """Everything found so far.

    resolution: gives the input's sample period as it is known now, or 0 for exact times.
    may_be_cut: whether the input may end in the middle of something.
    cites_places, repaired_at: as for `Stimulus`. excused: the rules broken before that, and when.
    """

    def __init__(self, announcer: Announcer) -> None:
        self.announcer = announcer
        self.resolution: Callable[[], int] = lambda: 0
        self.may_be_cut: Callable[[], bool] = lambda: False
        self.cites_places = False
        self.repaired_at: int | None = None
        self.excused: dict[str, int] = {}
        self._counters: dict[str, _Counter] = {}
        self._minimums: dict[tuple[str, int], Minimum] = {}
        self._unseen: set[str] = set()

    def add(self, rule: str, time: int, wording: Wording, interval: Interval | None = None) -> None:
        """Count a breach that does not depend on the sampling."""
        if self.excuses(rule, time):
            return
        if counter := self._counters.get(rule):
            counter.add(time)
        else:
            self._counters[rule] = _Counter(self.breach(rule, time, wording, interval))
        if self.announcer.wants_breaches:
            self.announce(rule, time, wording, interval)

    def announce(self, rule: str, time: int, wording: Wording, interval: Interval | None) -> None:
        if self.announcer.events.wants_messages:
            self.announcer.breach(self.breach(rule, time, wording, interval))
        else:
            self.announcer.breach(Breach(rule, time, "", 1, interval))

    def excuses(self, rule: str, time: int) -> bool:
        """Whether a later start-up repairs this. Nothing makes up for starting too soon."""
        if self.repaired_at is None or time > self.repaired_at or rule == "power-on":
            return False
        if time == self.repaired_at and rule not in _LEFT_BY_EARLIER_TRAFFIC:
            return False
        self.excused.setdefault(rule, time)
        return True

    def breach(self, rule: str, time: int, wording: Wording, interval: Interval | None) -> Breach:
        """A breach in words, with its place in the host's source."""
        place = self.cites_places and self.announcer.locate(time)
        message = f"{wording()} It came from {place}." if place else wording()
        return Breach(rule, time, message, interval=interval)

    def minimum(self, rule: str, limit: int, *, between_edges: bool = False) -> Minimum:
        """The judge of one limit. `between_edges`: a whole breach could fit between two samples."""
        if (rule, limit) not in self._minimums:
            self._minimums[rule, limit] = Minimum(self, rule, limit, between_edges=between_edges)
        return self._minimums[rule, limit]

    def counts_any(self) -> bool:
        """Whether transfers may have been lost, or came before a start-up."""
        return bool(self._counters or self.excused)

    def cannot_see(self, rule: str) -> None:
        """Note that the input lacks what this rule needs."""
        self._unseen.add(rule)

    def breaches(self, conclusions: Iterable[Breach]) -> list[Breach]:
        """What was counted, with `conclusions` added. A rule may have several."""
        breaches = [*conclusions, *(counter.total() for counter in self._counters.values())]
        for minimum in self._minimums.values():
            breaches += minimum.certain_breaches(self.resolution())
        return breaches

    def in_doubt(self) -> set[str]:
        """The rules of which a breach could have been missed."""
        resolution = self.resolution()
        minimums = self._minimums.values()
        return self._unseen | {each.rule for each in minimums if each.is_in_doubt(resolution)}
