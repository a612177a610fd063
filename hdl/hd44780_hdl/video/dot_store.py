"""What glass does for nothing: holding each row's dots while the other rows are scanned."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import cdc, wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out
from amaranth.utils import ceil_log2

from ..core.drivers import COMMONS, SEGMENTS

COM_BITS = ceil_log2(COMMONS)


class DotStore(wiring.Component):
    """The last level of every SEG line while each COM was selected, from one controller's pins.

    The pins may come from another clock. Ours must be at least as fast as the ticks if it is the
    controller's own, and four times as fast otherwise.

    address (in): a dot, as SEG number * 16 + COM number, both from 0.
    lit (out): that dot, one clock later. Rows that are no longer scanned are unlit.
    """

    def __init__(self, *, seg_lines: int) -> None:
        self._seg_lines = seg_lines
        super().__init__(
            {
                "com": In(COMMONS),
                "seg": In(SEGMENTS),
                "cl1": In(1),
                "cl2": In(1),
                "d": In(1),
                "address": In(range(seg_lines * COMMONS)),
                "lit": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # COM and SEG need no synchroniser: they are read only after CL1 has been seen to fall.
        cl1 = Signal()
        cl2 = Signal()
        d = Signal()
        m.submodules.pins_cdc = cdc.FFSynchronizer(
            Cat(self.cl1, self.cl2, self.d), Cat(cl1, cl2, d)
        )
        latched, shifted = _fell(m, cl1), _fell(m, cl2)

        row = Signal(COM_BITS)
        last_row = Signal(COM_BITS)
        with m.If(latched):
            m.d.sync += row.eq(_selected(self.com))
            with m.If(self.com[0]):
                m.d.sync += last_row.eq(row)

        # Each latch starts a walk along the SEG lines, which copies one dot a clock.
        line = Signal(range(self._seg_lines))
        copying = Signal()
        with m.If(latched):
            m.d.sync += [line.eq(0), copying.eq(1)]
        with m.Elif(line == self._seg_lines - 1):
            m.d.sync += copying.eq(0)
        with m.Else():
            m.d.sync += line.eq(line + 1)

        m.submodules.dots = dots = Memory(shape=1, depth=self._seg_lines * COMMONS, init=[])
        write_port, read_port = dots.write_port(), dots.read_port()
        own_dot = Signal()
        scanned = Signal()
        m.d.sync += [
            own_dot.eq(self.seg.bit_select(line[: ceil_log2(SEGMENTS)], 1)),
            write_port.addr.eq(Cat(row, line)),
            write_port.en.eq(copying),
            scanned.eq(self.address[:COM_BITS] <= last_row),
        ]
        dot = own_dot
        if self._seg_lines > SEGMENTS:
            extended = Signal()
            m.d.sync += extended.eq(line >= SEGMENTS)
            dot = Mux(extended, self._extension_dot(m, d, shifted, latched), own_dot)
        m.d.comb += [
            write_port.data.eq(dot),
            read_port.addr.eq(self.address),
            self.lit.eq(read_port.data & scanned),
        ]
        return m

    def _extension_dot(self, m: Module, d: Value, shifted: Value, latched: Value) -> Value:
        """The dot for the walk's line, one clock late, from a ring in RAM that follows D.

        Real extension drivers would take 80 flip-flops each. The newest dot is SEG41's, so the walk
        goes back through the ring, which has room for the dots that arrive meanwhile.
        """
        bits = ceil_log2(self._seg_lines * 3 // 2)
        m.submodules.ring = ring = Memory(shape=1, depth=1 << bits, init=[])
        write_port, read_port = ring.write_port(), ring.read_port()
        m.d.comb += [write_port.data.eq(d), write_port.en.eq(shifted)]
        with m.If(shifted):
            m.d.sync += write_port.addr.eq(write_port.addr + 1)
        m.d.sync += read_port.addr.eq(Mux(latched, write_port.addr + SEGMENTS, read_port.addr) - 1)
        return read_port.data


def _fell(m: Module, level: Signal) -> Value:
    was_high = Signal(name=f"{level.name}_was_high")
    m.d.sync += was_high.eq(level)
    return was_high & ~level


def _selected(com: Value) -> Value:
    """The number of the one line that is high."""
    return Cat(
        Cat(line for number, line in enumerate(com) if number >> bit & 1).any()
        for bit in range(COM_BITS)
    )
