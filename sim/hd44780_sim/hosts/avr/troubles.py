"""What the processor did that leaves a display stuck or garbled, in words."""

import re
from collections.abc import Iterable, Iterator

from hd44780_sim.adapters.route import Route
from hd44780_sim.common.findings import Breach, Finding
from hd44780_sim.common.stimulus import Stage, Stimulus
from hd44780_sim.common.units import SECOND, format_time

from .boards import Board
from .dispatcher import Remark
from .emulator import Kind
from .inputs import Input
from .serial_monitor import port_name

# By the causes and the units of js/records.mjs. The watchdog on purpose is the last cause.
_RESTARTS = (
    "the interrupt {vector} is enabled but has no handler. Write ISR({vector}), or leave it off",
    "it jumped to address 0. Look for a null function pointer, or a reset function",
    "a function returned to address 0. Look for an array or a stack that overflows",
    "the watchdog ran out. Call wdt_reset() more often, or give it a longer time",
)
_UNITS = ("A timer's output", "SPI", "I²C (Wire)", *map(port_name, range(4)))
_TIMER, _SPI, _SERIAL, _ANALOG = 0, 1, 3, 8
_SOME_PIN = 256


class Troubles:
    """inputs: what the user has set, pressed or typed."""

    def __init__(self, board: Board, inputs: Iterable[Input]) -> None:
        self._board, self._given = board, {each[1:3] for each in inputs}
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

    def report(self, stimulus: Stimulus, route: Route | None, outputs: int) -> None:
        """outputs: the lines that are outputs in the end."""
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
        unheard = [remark for remark in self._of(Kind.NO_OUTPUT) if not outputs >> remark.a & 1]
        if route:
            unheard = [
                each for each in unheard if each.a in route.wiring.values() and not route.adapter
            ]
        if unheard:
            names = ", ".join(map(self._board.name_of, sorted(each.a for each in unheard)))
            stimulus.notes.insert(
                0,
                f"The firmware writes to pin {names} without making it an output, which only "
                "switches a pull-up. For the module's pins, set the DDR bits or call pinMode."
                + self._source(unheard[0]),
            )
        jtag = {*self._board.lines(self._board.jtag)}
        if route and not route.adapter and jtag.intersection(route.wiring.values()):
            stimulus.notes.append(
                f"A new {self._board.name} keeps PC2 to PC5 for JTAG. If a real display shows "
                "nothing, turn off the JTAGEN fuse."
            )
        for remark in self._of(Kind.CRASH):
            stimulus.has_failed = True
            cause = f"it jumped to {2 * remark.a:#x}, where there is no program"
            if remark.b:
                cause = "its stack is destroyed. Look for an array that overflows"
            stimulus.notes.append(
                f"The firmware crashed at {format_time(remark.time)}: {cause}."
                + self._source(remark)
            )

    def unfed_inputs(self, route: Route | None, answered: int, *, is_blank: bool) -> Iterator[str]:
        """answered: the lines on which the module, its adapter or a device turned out to be."""
        given = {line for kind, line in self._given if kind in ("level", "press")}
        waits = [w for w in self._of(Kind.WAITS) if not (answered >> w.a & 1 or w.a in given)]
        on_pins = [wait for wait in waits if wait.a < _SOME_PIN]
        if on_pins or (waits and not given):
            yield self._waiting(on_pins or waits[:1])
        heard = [remark.a for remark in self._of(Kind.LISTENS)]
        read = [n - _ANALOG for n in heard if n >= _ANALOG]
        if unset := [f"A{n}" for n in read if ("volts", n) not in self._given]:
            yield (
                f"Nothing is simulated on {', '.join(unset)}, so it reads 1023. Set it with "
                f"--analog {unset[0]}=512"
                + ", or --press select@1s"
                * (unset[0] == "A0" and bool(self._board.pins))
            )
        if _TIMER in heard:
            yield "Input capture is not simulated, so its interrupt never comes."
        if _SPI in heard and not (route and route.inputs):
            yield "Nothing is simulated on SPI, so any reading from there is not real."
        if _SERIAL in heard and is_blank and not waits and ("serial", 0) not in self._given:
            yield r"The firmware may be waiting for text on Serial; --serial 'hello\n' types some."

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
        sensors = [each for each in waits if each.b or "dht" in str(each.place).lower()]
        first = (sensors or waits)[0]
        pin, *_ = pins = [self._board.name_of(each.a % _SOME_PIN) for each in (first, *waits)]
        what = f"pin {', '.join(dict.fromkeys(pins))}"
        cure = f"--press {pin}@1s presses a button, if that is one."
        if first.a >= _SOME_PIN:
            what = f"port {self._board.ports[first.a % _SOME_PIN // 8]}"
            cure = "--press or --digital changes a pin."
        elif sensors:
            cure = f"If a DHT sensor is there, add --device dht22@{pin} or --device dht11@{pin}"
        return (
            f"The firmware watches {what}, where nothing is simulated, so any reading from there "
            f"is not real.{self._source(first)} {cure}"
        )

    def _source(self, remark: Remark) -> str:
        text = str(remark.place or "")
        text = re.sub(r"__vector_(\d+)", lambda n: f"ISR({self._board.vector(int(n[1]))})", text)
        return f" It came from {text}." if text else ""
