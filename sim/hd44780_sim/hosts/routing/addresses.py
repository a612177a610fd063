"""Which I²C addresses answer a running host, when nobody has said where its display is."""

from hd44780_sim.adapters.naming import listed_addresses
from hd44780_sim.adapters.route import Route
from hd44780_sim.wiring.serial.routes import Search

from ..devices import real_time_clock

USUAL_ADDRESS = 0x27


class Addresses:
    """Any address that an adapter can have answers a direct call, but a scan finds one display.

    scan_address: the one that a scan finds, until the host has used another.
    possible: those that may answer. written: those that have been sent a byte.
    """

    def __init__(self, search: Search, *, has_bus: bool) -> None:
        adapters = [each for each in search.adapters() if each.addresses and has_bus]
        possible = [address for adapter in adapters for address in adapter.addresses]
        self._given, self._of_adapters = search.address, set(possible)
        self._displays = set(possible if search.address is None else [search.address])
        self._companions = {
            address
            for adapter in adapters
            if self._displays.intersection(adapter.addresses)
            for address in adapter.companions
        }
        usual = USUAL_ADDRESS if USUAL_ADDRESS in possible or not possible else possible[0]
        self.scan_address = usual if search.address is None else search.address
        self.possible = self._displays | self._companions
        self._previous, self._is_scan = -2, False
        self._unanswered: dict[int, None] = {}
        self.written: dict[int, None] = {}

    def prefer(self, address: int) -> None:
        """Have a scan find the display there, unless the user has said where it is."""
        if self._given is None:
            self.scan_address = address

    def answers(self, address: int, route: Route | None) -> bool:
        """`route` is the display's, if its traffic has made sense."""
        is_scan = self.follow_scan(address)
        if route and route.adapter and address in (route.address, *route.adapter.companions):
            return route.address is not None
        if is_scan:
            return not route and address == self.scan_address and address in self._displays
        if address in self._displays or (address in self._companions and not route):
            return True
        self._unanswered[address] = None
        return False

    def follow_scan(self, address: int) -> bool:
        """A scan takes the addresses in turn, and may skip those that no adapter can have."""
        previous, self._previous = self._previous, address
        following = min((each for each in self._displays if each > previous), default=None)
        was_scan = self._is_scan
        self._is_scan = address == previous + 1 or (was_scan and address == following)
        if self._is_scan and not was_scan:  # the previous call was its first, unbeknown to us
            self._unanswered.pop(previous, None)
            if previous in self._displays and not self.written:
                self.scan_address = previous
        return self._is_scan

    def notes(self, route: Route | None) -> list[str]:
        """What the user should know at the end. `route` is the one that was shown."""
        # A driver may well try the displays' addresses in turn, so those matter only if all fail.
        silent = [each for each in self._unanswered if not route or each not in self._of_adapters]
        notes = [self._on_silence(silent, route)] if silent else []
        if route and route.address is not None:
            others = [each for each in self.written if each in self._displays - {route.address}]
            if others:
                notes.append(
                    f"The host also wrote to {listed_addresses(others)}, where nothing is "
                    f"simulated; if that is another display, --address 0x{others[0]:02X} shows it."
                )
        return notes

    def _on_silence(self, addresses: list[int], route: Route | None) -> str:
        note = f"Nothing answered at I²C address {listed_addresses(addresses)}."
        if not route and not self._displays:
            return f"{note} The options put the module on the host's own pins, with no backpack."
        if not route and self._given is not None:
            where = f"The backpack is at 0x{self._given:02X}"
            return f"{note} {where}; without --address it is worked out."
        note += " Only the display is simulated, so any reading shown from there is not real."
        is_clock = real_time_clock.ADDRESS in addresses
        return note + " If it is a DS3231 or DS1307 clock, add --device ds3231" * is_clock
