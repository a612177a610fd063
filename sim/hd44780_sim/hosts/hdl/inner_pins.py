"""The display's pins, from the names that a unit beneath the top has for the ports it drives."""

import re
from contextlib import suppress

from hd44780_sim.common.errors import InputError

from .design import Bit, Design, Port, bits_called
from .hierarchy import pins_of
from .pins import Pins, find_pins

_SIGNAL = r"(\w+(?:\s*[\[(]\s*\d+(?:\s*(?::|downto)\s*\d+)?\s*[\])])?)\s*[,)]"


def pins_by_wires(design: Design, own: Pins) -> str | None:
    """As `--pins` takes them, where the top's `own` names leave them open or may mean other things.

    A wire that crosses names of the top's that are sure is the user's fault, and must be seen.
    """
    named = {pin: own.watched[line] for pin, line in own.wiring.items()}
    if own.is_named and ("d7" not in named or "lcd" in named["d7"].port.name.lower()):
        return None
    outputs, text = [port for port in design.ports if port.direction != "in"], design.top_text
    for unit in design.units[1:]:
        if unit.name not in design.top.uses or pins_of(unit) < 3:
            continue
        wires: dict[Port, list[Bit]] = {}
        for name in unit.ports:
            port = re.escape(name)
            signals = {*re.findall(rf"(?i)(?:\.{port}\s*\(|\b{port}\s*=>)\s*{_SIGNAL}", text)}
            with suppress(InputError, ValueError):  # of none, or of several instances
                spelt = (re.sub(r"(?i)\s*(downto|:)\s*", ":", each) for each in signals)
                (bits,) = filter(None, (bits_called(each, outputs, "") for each in spelt))
                wires[Port(name, "out", len(bits))] = bits
        inner = find_pins([*wires], None, (), ())
        bits_of = ((pin, inner.watched[line]) for pin, line in inner.wiring.items())
        found = {pin: wires[bit.port][bit.offset] for pin, bit in bits_of}
        agrees = all(found.get(pin) == named[pin] for pin in ("rs", "rw", "e") if pin in named)
        is_new = not {*found.values()} <= {*named.values()}
        if inner.is_parallel and agrees and is_new and len({*found.values()}) == len(found):
            return ",".join(f"{pin}={bit}" for pin, bit in found.items())
    return None
