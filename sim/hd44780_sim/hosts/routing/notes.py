"""What the user is told about the route that was worked out for a running host."""

from collections.abc import Callable, Sequence

from hd44780_sim.adapters.naming import chosen, options_for
from hd44780_sim.adapters.route import Route
from hd44780_sim.adapters.wires import NEEDED, Wiring, spelt
from hd44780_sim.wiring.serial.routes import FACTORY_ADDRESSES, Guess, Search

from .addresses import USUAL_ADDRESS, Addresses

_NameOf = Callable[[int], str]

_SERIAL_LINES = 3  # data, clock, and a latch or a select


def is_meant(guess: Guess, search: Search, addresses: Addresses) -> bool:
    """Whether traffic that makes no sense was still meant for a display, and should be shown."""
    if search.backpack or search.address is not None or guess.route.adapter is None:
        return True
    return guess.route.address in FACTORY_ADDRESSES and guess.route.address in addresses.written


def on_choice(
    route: Route, search: Search, likely: Sequence[Wiring], name_of: _NameOf
) -> list[str]:
    if route.adapter is None:
        return [f"The wiring was worked out as {options(route, name_of)}"] * (
            route.wiring not in likely
        )
    if search.board:
        return []
    if route.inputs:
        inputs = zip(route.adapter.inputs, map(name_of, route.inputs), strict=True)
        where = ", ".join(f"{name} on {line}" for name, line in inputs)
        return [f"{chosen(route)} (with its {where})"]
    is_usual = (route.board.name, route.address) == ("usual", search.address or USUAL_ADDRESS)
    return [] if is_usual else [chosen(route)]


def on_other_board(guess: Guess) -> list[str]:
    return [f"The host seems to use another wiring: {options_for(it)}" for it in guess.rivals[:1]]


def on_other_pins(given: Wiring, guess: Guess | None, name_of: _NameOf) -> list[str]:
    """The user's wiring is kept to, but the traffic may plainly speak for another."""
    if not guess or not guess.holds or guess.rivals or guess.route.adapter or "e2" in given:
        return []
    if all(given[pin] == guess.route.wiring[pin] for pin in NEEDED):
        return []
    return [f"The program seems to use other pins: {options(guess.route, name_of)}"]


def on_no_bus(lines: Sequence[int], name_of: _NameOf) -> list[str]:
    if len(lines) < 3:
        return []
    seen = f"The host drives {', '.join(map(name_of, lines[:16]))}"
    if len(lines) <= _SERIAL_LINES:
        return [
            f"{seen}, but that does not look like an LCD bus. Of the chips on SPI or the like, "
            "only a single 74HC595 is simulated."
        ]
    return [
        f"{seen}, but that does not look like an LCD bus. If it is one, say which is which: "
        "--pins rs=N,e=N,d4=N,d5=N,d6=N,d7=N"
    ]


def on_second_enable(line: int | None, name_of: _NameOf) -> list[str]:
    if line is None:
        return []
    return [
        f"The host has a second E on {name_of(line)}, for another display or the lower half of a "
        "40x4. To see both: --module 40x4"
    ]


def options(route: Route, name_of: _NameOf) -> str:
    if route.adapter:
        return options_for(route)
    return "--pins " + ",".join(f"{pin}={name_of(line)}" for pin, line in spelt(route.wiring))
