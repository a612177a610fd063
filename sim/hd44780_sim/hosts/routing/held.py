"""A host's activity, held back while it is still unclear where the module is in it."""

from collections.abc import Container, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from hd44780_sim.adapters.adapter import Board
from hd44780_sim.adapters.i2c_target import I2cTarget
from hd44780_sim.adapters.route import Circuit, Route
from hd44780_sim.adapters.wires import Wiring
from hd44780_sim.common.events import I2cByte
from hd44780_sim.common.pins import Change
from hd44780_sim.wiring.inference import infer_wiring
from hd44780_sim.wiring.serial.lines import edge_counts, find_i2c_lines, shift_register_lines
from hd44780_sim.wiring.serial.routes import Guess, Search, best_first, i2c_guesses, line_guesses

_DATA_LINES_TRIED, _FEWEST_STROBES = 3, 3
_LATELY = 300


class LineChange(NamedTuple):
    """All of a host's lines from some time on, as `Buses.drive` takes them."""

    time: int
    levels: int
    driven: int
    unknown: int = 0


class _Calls:
    """A device that only notes the addresses that are called."""

    def __init__(self) -> None:
        self.addresses: list[int] = []

    def i2c_start(self, time: int, address: int, is_read: bool) -> bool:
        self.addresses.append(address)
        return False

    def i2c_write(self, time: int, byte: int) -> bool:
        return False

    def i2c_read(self, time: int) -> int:
        return 0xFF


class Held:
    """items: each with the host's place in its source, in time order.

    lines: those that have been driven or have changed, in the order in which they first were.
    samples: when the host last read its lines after an item, any byte that was pretended, and the
        lines that it was told are low.
    news: how many items there are, with polls and unanswered calls counted as little.
    """

    def __init__(self) -> None:
        self.items: list[tuple[LineChange | I2cByte, object]] = []
        self.lines: list[int] = []
        self.samples: dict[LineChange | I2cByte, tuple[int, int | None, int]] = {}
        self.news = 0.0
        self._seen = self._levels = 0

    def add(self, item: LineChange | I2cByte, place: object, *, is_poll: bool) -> None:
        self.items.append((item, place))
        is_unheard = isinstance(item, I2cByte) and not item.is_acknowledged
        self.news += 0.01 if is_poll or is_unheard else 1
        if isinstance(item, LineChange):
            if new := (item.driven | item.levels ^ self._levels) & ~self._seen:
                self._seen |= new
                self.lines += [line for line in range(new.bit_length()) if new >> line & 1]
            self._levels = item.levels

    def changes(self) -> list[LineChange]:
        return [item for item, _ in self.items if isinstance(item, LineChange)]

    def traffic(self) -> list[I2cByte]:
        return [item for item, _ in self.items if isinstance(item, I2cByte)]

    def pin_changes(self, route: Route, most: int | None = None) -> list[Change]:
        """What the module's pins do, if that is the route."""
        circuit = Circuit(route)
        changes = [(0, circuit.pins)]
        for item, _ in self.items[:most]:
            changes += circuit.lines(*item) if isinstance(item, LineChange) else circuit.i2c(item)
        return changes

    def busy_lines(self) -> list[int]:
        """Those that change more often than a light or a relay is likely to, in their order."""
        counts = edge_counts([change[:2] for change in self.changes()], self.lines)
        return [line for line in self.lines if counts[line] > 2]

    def guess(
        self,
        search: Search,
        known: Wiring,
        likely: Sequence[Wiring],
        suggested: Wiring | None = None,
    ) -> Guess | None:
        """The likeliest route so far. The wirings are of the host's own lines."""
        traffic = self.traffic()
        guesses = i2c_guesses(traffic, search)
        used = {item.address for item in traffic if item.byte is not None}
        # An address that has only answered a scan is no rival to one that is in use.
        guesses = [guess for guess in guesses if guess.route.address in used] or guesses
        if search.address is not None or any(guess.is_sensible for guess in guesses):
            return next(iter(best_first(guesses)), None)
        if suggested and not search.backpack and self._strobes_on(suggested["e"]):
            suggested = suggested | known
            for guess in self._guesses_on_lines(search, suggested, likely):
                if not guess.route.adapter:
                    return guess._replace(rivals=(), holds=True)
        else:
            suggested = None
        guesses += self._guesses_on_lines(search, known, likely)
        if suggested and not any(guess.is_sensible for guess in guesses):
            # The traffic makes no sense on any pins, and on these the user is told why.
            return Guess(Route(Board("", suggested)), is_sensible=False, holds=True)
        return next(iter(best_first(guesses)), None)

    def _strobes_on(self, line: int) -> bool:
        edges = edge_counts([change[:2] for change in self.changes()], [line])
        return edges[line] >= 2 * _FEWEST_STROBES

    def _guesses_on_lines(
        self, search: Search, known: Wiring, likely: Sequence[Wiring]
    ) -> Iterator[Guess]:
        changes = self.changes()
        activity = [change[:2] for change in changes]
        for inputs in islice(shift_register_lines(activity, self.lines), _DATA_LINES_TRIED):
            yield from line_guesses(activity, inputs, search)
        if not search.backpack and changes:
            # The module pulls up whatever the host leaves alone, except E.
            inference = infer_wiring(
                activity,
                self.lines,
                known=known,
                likely=likely,
                driven=[change.driven for change in changes],
                enables=search.enables,
                program=search.program,
            )
            if inference.best:
                best, *rivals = (Route(Board("", w)) for w in (inference.best, *inference.rivals))
                holds = inference.holds and (inference.found.starts_up or "d0" not in best.wiring)
                is_sure = inference.is_sure and holds
                yield Guess(best, True, is_sure, inference.score, rivals=rivals, holds=holds)

    def i2c_lines(self, addresses: Container[int], *, is_listening: bool) -> Wiring | None:
        """SDA and SCL, if the host has lately called one of those addresses on its own lines.

        A shift register's lines look like a start and an address, if they are set up in that order.
        So the host must have ended a message, or be listening for an acknowledge.
        """
        lately = [item for item, _ in self.items[-_LATELY:] if isinstance(item, LineChange)]
        pulled_up = [(0, -1)] * (len(self.items) <= _LATELY)
        pulled_up += [(time, levels | ~driven) for time, levels, driven, _ in lately]
        if bus := find_i2c_lines(pulled_up, self.lines, fewest=1):
            calls = _Calls()
            target = I2cTarget(calls)
            sda_was_high = True
            for time, levels in pulled_up:
                sda, scl = (bool(levels >> bus[name] & 1) for name in ("sda", "scl"))
                target.change(time, sda, scl)
                has_stopped, sda_was_high = scl and sda and not sda_was_high, sda
                if (has_stopped or is_listening) and any(a in addresses for a in calls.addresses):
                    return bus
        return None

    def make_room(self, route: Route | None) -> bool:
        """Forget what can be spared: other lines' chatter, or with no route the older half."""
        before = len(self.items)
        self.samples.clear()
        if route is None:
            del self.items[: before // 2]
            return True
        used = {*route.inputs} if route.adapter else {*route.wiring.values()}
        counts = edge_counts([change[:2] for change in self.changes()], self.lines)
        noisy = sum(1 << line for line in counts if line not in used and counts[line] > before // 8)
        kept, last = [], None
        for item, place in self.items:
            if isinstance(item, I2cByte):
                if item.address == route.address:
                    kept.append((item, place))
            elif last != (last := (item.levels & ~noisy, item.driven & ~noisy, item.unknown)):
                kept.append((LineChange(item.time, *last), place))  # type: ignore[arg-type]
        self.items = kept  # type: ignore[assignment]
        return len(kept) < 3 * before // 4
