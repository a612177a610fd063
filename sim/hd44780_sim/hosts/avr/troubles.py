"""What the processor did that leaves a display stuck or garbled, in words."""

import re

from hd44780_sim.adapters.route import Route
from hd44780_sim.common.findings import Breach, Finding
from hd44780_sim.common.stimulus import Stage, Stimulus
from hd44780_sim.common.units import SECOND, format_time

from .boards import Board
from .dispatcher import Remark
from .emulator import Kind
from .serial_monitor import port_name

# By the causes and the units of js/records.mjs. The watchdog on purpose is the last cause.
_RESTARTS = (
    "the interrupt {vector} is enabled but has no handler. Write ISR({vector}), or leave it off",
    "it jumped to address 0. Look for a null function pointer, or a reset function",
    "a function returned to address 0. Look for an array or a stack that overflows",
    "the watchdog ran out. Call wdt_reset() more often, or give it a longer time",
)
_UNITS = ("A timer's output", "SPI", "I²C (Wire)", *map(port_name, range(4)))


class Troubles:
    """given: the lines that the user has set or pressed."""

    def __init__(self, board: Board, given: set[int]) -> None:
        self._board, self._given = board, given
        self._remarks: dict[tuple[Kind, int], Remark] = {}  # the first of each
        self._restarts = 0

    def take(self, remark: Remark) -> None:
        self._remarks.setdefault((remark.kind, remark.a), remark)
        self._restarts += remark.kind is Kind.RESTART and remark.a < len(_RESTARTS)

    def taken_pin(self, route: Route) -> Breach | None:
        """The first strobe in which one of the module's pins was not the firmware's to set."""
        wiring = {} if route.adapter else route.wiring
        pins = {line: pin for pin, line in wiring.items() if not pin.startswith("bl")}
        for remark in self._of(Kind.TAKEN):
            strobe, line = divmod(remark.a, 256)
            if line in pins and pins.get(strobe) in ("e", "e2"):
                pin, unit = pins[line].upper().replace("D", "DB"), _UNITS[remark.b]
                message = (
                    f"{unit} has taken over pin {self._board.name_of(line)}, which is the module's "
                    f"{pin}, so from {format_time(remark.time)} the module does not get what the "
                    f"firmware sends. Move {pin} to a free pin.{self._source(remark)}"
                )
                return Breach("pin-taken", remark.time, message)
        return None

    def report(self, stimulus: Stimulus, route: Route | None, answered: int) -> None:
        """answered: the lines on which the module, its adapter or a device turned out to be."""
        for remark in self._of(Kind.RESTART):
            when = format_time(remark.time)
            if remark.a == len(_RESTARTS):
                stimulus.notes.append(f"The watchdog reset the processor at {when}, as was meant.")
            elif not any(breach.rule == "restart" for breach in stimulus.breaches):
                cause = _RESTARTS[remark.a].format(vector=self._board.vector(remark.b))
                message = (
                    f"The firmware started again at {when}, because {cause}.{self._source(remark)}"
                )
                stimulus.breaches.append(Breach("restart", remark.time, message, self._restarts))
        stimulus.breaches += map(self._hang, self._of(Kind.HANG))
        if taken := route and self.taken_pin(route):
            stimulus.breaches.append(taken)

            def without_its_effects(findings: list[Finding]) -> list[Finding]:
                return [
                    each
                    for each in findings
                    if each.rule in ("pin-taken", "restart", "hang")
                    or (each.level == "error" and each.time < taken.time / SECOND)
                ]

            stimulus.add_review(Stage.HOST, without_its_effects)
        waits = [each for each in self._of(Kind.WAITS) if not answered >> each.a & 1]
        if waits := [each for each in waits if each.a not in self._given]:
            stimulus.notes.append(self._waiting(waits))
        if (
            route
            and not route.adapter
            and {*self._board.lines(self._board.jtag)} & {*route.wiring.values()}
        ):
            stimulus.notes.append(
                f"A new {self._board.name} keeps PC2 to PC5 for JTAG. If a real display shows "
                "nothing, turn off the JTAGEN fuse."
            )
        for remark in self._of(Kind.CRASH):
            stimulus.has_failed = True
            stimulus.notes.append(
                f"The firmware crashed at {format_time(remark.time)}: it jumped to "
                f"{2 * remark.a:#x}, where there is no program.{self._source(remark)}"
            )

    def _of(self, kind: Kind) -> list[Remark]:
        return [remark for remark in self._remarks.values() if remark.kind is kind]

    def _hang(self, remark: Remark) -> Breach:
        waiting = f", so {self._board.vector(remark.b)} can never run" if remark.b else ""
        where, cure = " with interrupts off", "Turn them on with sei() before it waits"
        if remark.a:
            where = " in an interrupt handler, where interrupts are off"
            cure = "Set a flag in the handler, and do the work in the main loop"
        opening = f"By {format_time(remark.time)} the firmware hangs{where}{waiting}"
        return Breach("hang", remark.time, f"{opening}. {cure}.{self._source(remark)}")

    def _waiting(self, waits: list[Remark]) -> str:
        # A pin that it has pulled low first is more likely a sensor's than a button's.
        first = max(waits, key=lambda remark: remark.b)
        pin, pins = self._board.name_of(first.a), [self._board.name_of(each.a) for each in waits]
        cure = f"--press {pin}@1s or --digital {pin}=high changes it"
        if first.b:
            cure = f"If a DHT sensor is there, add --device dht22@{pin} or --device dht11@{pin}"
        return (
            f"The firmware waits on pin {', '.join(pins)}, where nothing is simulated, so any "
            f"reading from there is not real.{self._source(first)} {cure}"
        )

    def _source(self, remark: Remark) -> str:
        text = str(remark.place or "")
        text = re.sub(r"__vector_(\d+)", lambda n: f"ISR({self._board.vector(int(n[1]))})", text)
        return f" It came from {text}." if text else ""
