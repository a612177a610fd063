"""Which adapter a host is talking to: each that could be there is tried on the traffic."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from hd44780_sim.adapters.adapter import Adapter, Board, Fit, Message, Port, all_adapters
from hd44780_sim.adapters.naming import Backpack
from hd44780_sim.adapters.route import Route
from hd44780_sim.adapters.wires import Wiring
from hd44780_sim.common.events import I2cByte
from hd44780_sim.common.pins import Change

from ..inference import infer_wiring

# What is written to these was meant for a display, whether or not it makes sense.
FACTORY_ADDRESSES = (0x27, 0x3F)

_CHANGES_STUDIED = 3000
# In bits. Some order of eight outputs makes a little sense of any chip's set-up.
_SENSE_OF_AN_ODD_BOARD, _SENSE_AGAINST_SHAPE = 16.0, 30.0
_FEWEST_TO_BE_SURE, _FEWEST_READS = 8, 3


class Guess(NamedTuple):
    """A route, and what speaks for it.

    is_sensible: it gives traffic that a display would understand. Otherwise it is only the usual
        board of a chip that could be there.
    is_sure, score, holds: as for `Inference`. rivals: routes that fit about as well.
    """

    route: Route
    is_sensible: bool
    is_sure: bool = False
    score: float = 0.0
    fit: Fit = Fit.POSSIBLE
    rivals: Sequence[Route] = ()
    holds: bool = False


class Search(NamedTuple):
    """What is known beforehand. `is_running`: the traffic does not start at power-on.

    program: a running host's own code.
    """

    address: int | None = None
    backpack: Backpack | None = None
    enables: int = 1
    is_running: bool = False
    program: bytes = b""

    @property
    def board(self) -> Board | None:
        """The adapter's wiring, if the user gave it."""
        return self.backpack.board if self.backpack else None

    def adapters(self) -> list[type[Adapter]]:
        return [self.backpack.adapter] if self.backpack else all_adapters()


def i2c_guesses(traffic: Iterable[I2cByte], search: Search) -> list[Guess]:
    """The likeliest route to each address that has answered and could be a display, best first."""
    by_address = defaultdict(list)
    for item in traffic:
        if item.is_acknowledged or (item.is_read and item.byte is not None):
            by_address[item.address].append(item)
    guesses = []
    for address, items in by_address.items():
        if search.address in (None, address):
            ranked = best_first(_guesses_at(address, items, search))
            # A register's number, taken for a byte of outputs, may add a little sense by chance.
            telling = [each for each in ranked if each.is_sensible and each.fit == Fit.PECULIAR]
            guesses += (telling or _behind_registers(ranked) or ranked)[:1]
    return best_first(guesses)


def line_guesses(activity: Sequence[Change], inputs: Wiring, search: Search) -> list[Guess]:
    """The routes through a chip that has those inputs, on those lines."""
    guesses = []
    for adapter in search.adapters():
        if set(adapter.inputs) == set(inputs):
            route = Route(
                adapter.boards[0], adapter, inputs=tuple(inputs[n] for n in adapter.inputs)
            )
            chip = adapter(is_running=search.is_running)
            steps = ((time, chip.change(route.inputs_in(levels))) for time, levels in activity)
            guesses.append(_guess(route, chip, steps, search, Fit.TYPICAL))
    return best_first(guesses)


def best_first(guesses: Iterable[Guess]) -> list[Guess]:
    def rank(guess: Guess) -> tuple[object, ...]:
        outputs = guess.route.adapter.outputs if guess.route.adapter else 0
        is_fixed = guess.route.adapter is not None and guess.route.adapter.is_built_in
        return guess.is_sensible, is_fixed, guess.score, guess.fit, -outputs, _is_plain(guess.route)

    return sorted(guesses, key=rank, reverse=True)


def _behind_registers(ranked: Sequence[Guess]) -> list[Guess]:
    """An odd wiring that is the usual one of the chip whose shape the traffic has: that chip."""

    def on_one_port(route: Route) -> set[tuple[str, int]]:
        return {(pin, line % 8) for pin, line in route.wiring.items()}

    return [
        other._replace(is_sensible=True, score=odd.score, holds=odd.holds)
        for odd in ranked[:1]
        if odd.is_sensible and not odd.route.board.name
        for other in ranked
        if other.fit == Fit.PECULIAR and on_one_port(odd.route) <= on_one_port(other.route)
    ]


def _is_plain(route: Route) -> bool:
    """With nothing to go by, the chip that is sold at the most addresses is the likeliest."""
    return route.adapter is max(all_adapters(), key=lambda adapter: len(adapter.addresses))


def _guesses_at(address: int, items: Sequence[I2cByte], search: Search) -> Iterator[Guess]:
    messages = _messages(items)
    adapters = [adapter for adapter in search.adapters() if address in adapter.addresses]
    if not adapters and search.address is not None:  # the user knows of a clone at this address
        adapters = [adapter for adapter in search.adapters() if adapter.addresses]
    fits = {adapter: adapter.fit(address, messages) for adapter in adapters}
    for adapter, fit in fits.items():
        if fit or search.backpack:
            chip = adapter(is_running=search.is_running)
            route = Route(adapter.boards[0], adapter, address)
            read_at = _levels_when_read(adapter(is_running=search.is_running), items)
            guess = _guess(route, chip, _written(chip, items), search, fit, read_at)
            is_outdone = fit < max(fits.values()) == Fit.PECULIAR
            needed = _SENSE_AGAINST_SHAPE if is_outdone else _SENSE_OF_AN_ODD_BOARD
            is_thin = guess.score < needed and (is_outdone or not guess.route.board.name)
            yield Guess(route, False, fit=fit) if is_thin and not search.backpack else guess


def _messages(items: Iterable[I2cByte]) -> list[Message]:
    messages: list[tuple[bool, bytearray]] = []
    for item in items:
        if item.byte is None:
            messages.append((item.is_read, bytearray()))
        elif messages:
            messages[-1][1].append(item.byte)
    return [Message(is_read, bytes(content)) for is_read, content in messages]


def _written(chip: Adapter, items: Iterable[I2cByte]) -> Iterator[tuple[int, Sequence[Port]]]:
    for time, address, byte, is_read, _ in items:
        if byte is None:
            chip.begin(address)
        elif not is_read:
            yield time, chip.write(byte)


def _levels_when_read(chip: Adapter, items: Sequence[I2cByte]) -> list[int]:
    """The chip's outputs each time that the host reads from it."""
    levels = []
    for item in items[:_CHANGES_STUDIED] if any(item.is_read for item in items) else ():
        if item.is_read:
            levels += [chip.levels] * (item.byte is None)
        elif item.byte is None:
            chip.begin(item.address)
        else:
            chip.write(item.byte)
    return levels


def _reading_pins(boards: Sequence[Board], read_at: Sequence[int]) -> Iterator[Wiring]:
    """A known board's E and R/W, if the host mostly reads the chip while both are high.

    The pins alone show a read only as a write of FF, which may make as much sense as the truth.
    """
    for wiring in (board.wiring for board in boards if "rw" in board.wiring):
        pins = {"e": wiring["e"], "rw": wiring["rw"]}
        count = sum(all(levels >> line & 1 for line in pins.values()) for levels in read_at)
        if count >= max(_FEWEST_READS, len(read_at) / 2):
            yield pins


def _guess(
    route: Route,
    chip: Adapter,
    steps: Iterable[tuple[int, Sequence[Port]]],
    search: Search,
    fit: Fit,
    read_at: Sequence[int] = (),
) -> Guess:
    """`steps` takes `chip` through the traffic, and gives what its outputs do at each time."""
    outputs = (
        (time + delay, levels, driven) for time, ports in steps for delay, levels, driven in ports
    )
    changes = list(islice(outputs, _CHANGES_STUDIED))
    given = search.board
    if chip.is_built_in:
        return Guess(route, bool(changes), len(changes) >= _FEWEST_TO_BE_SURE, fit=fit, holds=True)
    expected = [given] if given else chip.boards
    activity = [(time, levels) for time, levels, _ in changes]
    known = next(_reading_pins(expected, read_at), {})
    inference = infer_wiring(
        activity,
        range(chip.outputs),
        known=known,
        likely=[board.wiring for board in expected],
        enables=search.enables,
        program=search.program,
    )
    if inference.best is None:
        return Guess(route._replace(board=given or route.board), False, fit=fit)
    boards = [given, *chip.boards] if given else chip.boards
    best, *rivals = (
        route._replace(board=_board_with(wiring, boards))
        for wiring in (inference.best, *inference.rivals)
    )
    if given:
        best, rivals = route._replace(board=given), [best] * (best.board != given)
    return Guess(best, True, inference.is_sure, inference.score, fit, rivals, inference.holds)


def _board_with(wiring: Wiring, boards: Iterable[Board]) -> Board:
    """A known board also has the pins that traffic cannot show, such as its light."""
    return next(
        (each for each in boards if wiring.items() <= each.wiring.items()), Board("", wiring)
    )
