"""The rows as text, whenever they change."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts
from hd44780_fonts import Font

from ..core.ram import SPACE
from ..core.rom import Rom

_STEP = data.StructLayout({"row": 2, "column": 7, "new_line": 1, "last": 1})
_LOOK_UP_CLOCKS = 2  # of a controller's text port
_LAST_BYTE = 2  # of a character's three, any of which may be left out
_MOST_BEATS_UNSEEN = 24


def _steps(module: parts.Module) -> list[int]:
    """Each place in reading order, with a line's end after each row and one more after all."""
    steps: list[dict[str, int]] = []
    for row in range(module.rows):
        steps += [{"row": row, "column": column} for column in range(module.columns)]
        steps.append({"new_line": 1})
    steps.append({"new_line": 1, "last": 1})
    return [_STEP.const(step).as_bits() for step in steps]


def _code_points(font: Font) -> list[int]:
    """Sixteen bits fill one iCE40 block RAM, which is all that an iCEstick has left."""
    points = (ord(font.character(code)) for code in range(256))
    return [point if point <= 0xFFFF else ord("\N{REPLACEMENT CHARACTER}") for point in points]


def _utf8(point: Value, number: Value) -> tuple[Value, Value]:
    """One of the three bytes of a code point, and whether it is needed."""
    has_three, has_two = point[11:].any(), point[7:].any()
    first = Cat(point[12:], Const(0b1110, 4))
    second = Cat(point[6:12], ~has_three, 1)
    third = Cat(point[:6], point[6] & ~has_two, has_two)
    return (
        Mux(number[1], third, Mux(number[0], second, first)),
        number[1] | Mux(number[0], has_two, has_three),
    )


class Reporter(wiring.Component):
    """Looks at the glass once the host has rested for a beat, and sends it if it has changed.

    A host that never rests is looked at in every 25th beat.

    beat (in): for one clock in about 4 ms.
    busy (in): a controller is executing.
    row, column (out), code (in): to and from a controller's text port.
    """

    def __init__(self, *, module: parts.Module, font: Font) -> None:
        self._steps, self._code_points = _steps(module), _code_points(font)
        super().__init__(
            {
                "beat": In(1),
                "busy": In(1),
                "row": Out(2),
                "column": Out(7),
                "code": In(8),
                "text": Out(stream.Signature(8)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.steps = steps = Rom(width=_STEP.size, words=self._steps)
        m.submodules.code_points = code_points = Rom(width=16, words=self._code_points)
        depth = 1 << len(steps.address)
        m.submodules.sent = sent = Memory(shape=8, depth=depth, init=[SPACE] * depth)
        write_port, read_port = sent.write_port(), sent.read_port()

        number = Signal(range(len(self._steps)))
        step = _STEP(steps.data)
        byte_number = Signal(range(_LAST_BYTE + 1))
        byte, is_needed = _utf8(code_points.data, byte_number)
        line_end = Mux(byte_number[1], ord("\n"), ord("\r"))
        m.d.comb += [
            steps.address.eq(number),
            self.row.eq(step.row),
            self.column.eq(step.column),
            write_port.addr.eq(number),
            write_port.data.eq(self.code),
            read_port.addr.eq(number),
            read_port.en.eq(~write_port.en),
            code_points.address.eq(read_port.data),
            self.text.payload.eq(Mux(step.new_line, line_end, byte)),
        ]

        # Everything waits for its tables: one clock for the step, and then the look-up.
        settling = Signal(1 + _LOOK_UP_CLOCKS + 1, init=1)
        settled = settling[-1]
        advance = Signal()
        with m.If(advance | ~settled):
            m.d.sync += settling.eq(settling.rotate_left(1))

        def next_step(after_last: str) -> None:
            m.d.sync += number.eq(Mux(step.last, 0, number + 1))
            with m.If(step.last):
                m.next = after_last

        due = self._time_to_look(m)
        changed = Signal()
        with m.FSM():
            with m.State("idle"):
                with m.If(changed):
                    m.next = "send"
                with m.Elif(due):
                    m.next = "look"
            with m.State("look"), m.If(settled):
                m.d.comb += [advance.eq(1), write_port.en.eq(1)]
                with m.If(~step.new_line & (self.code != read_port.data)):
                    m.d.sync += changed.eq(1)
                next_step("idle")
            with m.State("send"), m.If(settled):
                m.d.sync += changed.eq(0)
                m.d.comb += self.text.valid.eq(Mux(step.new_line, byte_number != 0, is_needed))
                with m.If(self.text.ready | ~self.text.valid):
                    m.d.comb += advance.eq(1)
                    m.d.sync += byte_number.eq(byte_number + 1)
                    with m.If(byte_number == _LAST_BYTE):
                        m.d.sync += byte_number.eq(0)
                        next_step("idle")
        return m

    def _time_to_look(self, m: Module) -> Signal:
        worked = Signal()
        unseen = Signal(range(_MOST_BEATS_UNSEEN + 1))
        due = Signal()
        m.d.comb += due.eq(self.beat & (~worked | (unseen == _MOST_BEATS_UNSEEN)))
        m.d.sync += [
            worked.eq(self.busy | worked & ~self.beat),
            unseen.eq(Mux(due, 0, unseen + self.beat)),
        ]
        return due
