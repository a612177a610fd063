"""What the options say of how a running host is wired."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from hd44780_parts import Module

from ..adapters.adapter import all_adapters
from ..adapters.naming import parse_backpack
from ..adapters.wires import PINS, Wiring
from ..common.errors import InputError
from ..common.pins_option import parse_pins
from ..common.quoting import quoted, with_article
from .devices import Device, make_device


class KnownWiring(NamedTuple):
    """What is known beforehand.

    wiring: of the host's own lines; the module's pins, some or all, or an adapter's inputs.
    address, backpack: as the options give them.
    likely: well-known wirings of this kind of host, which win ties and need no note.
    devices: what else is connected.
    """

    wiring: Wiring | None = None
    address: int | None = None
    backpack: str | None = None
    likely: Sequence[Wiring] = ()
    devices: Sequence[Device] = ()


class WiringOptions(NamedTuple):
    """`--pins`, `--address`, `--backpack` and `--device`, as the user gave them."""

    pins: str | None = None
    address: int | None = None
    backpack: str | None = None
    devices: Sequence[str] = ()

    def check(self, module: Module) -> dict[str, str]:
        """Refuse what is wrong on any host. Give the name of each signal's pin."""
        names = parse_pins(self.pins or "", (*PINS, "sda", "scl"))
        if names.keys() & PINS and (self.address is not None or self.backpack):
            raise InputError(
                "--pins puts the module on the host's own pins, and --address or --backpack behind "
                "an adapter; give one or the other"
            )
        if "e2" in names and module.controllers == 1:
            raise InputError(f"--pins: {with_article(module.name)} has one controller, so no e2")
        if {"bl", "bl_n"} <= names.keys():
            raise InputError("--pins: give bl or bl_n, not both")
        if self.address is not None:
            _check_address(self.address, self.backpack)
        return names

    def resolve(
        self, module: Module, line_of: Callable[[str], int], likely: Sequence[Wiring] = ()
    ) -> KnownWiring:
        """`line_of` gives a pin's line, or raises a ValueError that says why there is none."""
        users: dict[int, str] = {}

        def take(option: str, user: str, name: str) -> int:
            try:
                line = line_of(name)
            except ValueError as error:
                raise InputError(f"{option}: {user} is on {error}") from None
            if users.setdefault(line, user) != user:
                raise InputError(f"{option}: {users[line]} and {user} are both on {quoted(name)}")
            return line

        wiring = {pin: take("--pins", pin, name) for pin, name in self.check(module).items()}
        devices = [make_device(text, partial(take, "--device", text)) for text in self.devices]
        return KnownWiring(wiring or None, self.address, self.backpack, likely, devices)


def _check_address(address: int, backpack: str | None) -> None:
    adapters = [parse_backpack(backpack).adapter] if backpack else all_adapters()
    possible = {each for adapter in adapters for each in adapter.addresses}
    if address in possible:
        return
    if not possible:
        raise InputError(f"--address: a {adapters[0].chip} is not on I²C")
    chip = f"the {adapters[0].chip}" if backpack else "an adapter"
    firsts = sorted(each for each in possible if each - 1 not in possible)
    lasts = sorted(each for each in possible if each + 1 not in possible)
    runs = (
        f"0x{first:02X}" + f" to 0x{last:02X}" * (last > first)
        for first, last in zip(firsts, lasts, strict=True)
    )
    raise InputError(f"--address: {chip} answers at {' or '.join(runs)}, not {address:#x}")
