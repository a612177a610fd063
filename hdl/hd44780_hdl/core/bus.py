"""The host's side of the chip: the I/O buffer, the instruction register and the busy flag."""

from amaranth import (
    Cat,
    ClockDomain,
    Const,
    DomainRenamer,
    EnableInserter,
    Module,
    Mux,
    ResetSignal,
    Signal,
    Value,
)
from amaranth.lib import cdc, wiring
from amaranth.lib.wiring import In, Out

from .logic import replaced
from .pin_filter import PinFilter
from .signatures import BUS_PINS, TRANSFER

BUSES = ("async", "sync", "filtered")
FUNCTION_SET = "001-----"


class InstructionRegister(wiring.Component):
    """Puts strobes together into transfers. Each clock of its domain is one strobe.

    request: flips when a transfer is complete, which makes the chip busy.
    second_nibble: in 4-bit mode, the next strobe is the low half of a byte.
    """

    def __init__(self, *, four_bit: bool) -> None:
        super().__init__(
            {
                "rs": In(1),
                "rw": In(1),
                "db": In(8),
                "busy": In(1),
                "transfer": Out(TRANSFER),
                "request": Out(1),
                "four_bit": Out(1, init=four_bit),
                "second_nibble": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        transfer = self.transfer
        low, high = self.db[:4], self.db[4:]
        reads_status = self.rw & ~self.rs
        accepted = ~self.busy & ~reads_status
        completes = accepted & (~self.four_bit | self.second_nibble)
        byte = Mux(self.second_nibble, Cat(high, transfer.byte[4:]), Cat(low, high))

        with m.If(self.four_bit & (accepted | reads_status)):
            m.d.sync += self.second_nibble.eq(~self.second_nibble)
        with m.If(~self.busy):
            m.d.sync += [
                transfer.rs.eq(self.rs),
                transfer.writes_data.eq(self.rs & ~self.rw),
                transfer.byte[:4].eq(byte[:4]),
            ]
            with m.If(~self.rw & ~self.second_nibble):
                m.d.sync += transfer.byte[4:].eq(high)
        m.d.sync += self.request.eq(self.request ^ completes)

        # DL cannot wait for the decoder, because the host may poll in the new width at once.
        sets_function = completes & ~self.rs & byte.matches(FUNCTION_SET)
        m.d.sync += self.four_bit.eq(replaced(self.four_bit, ~byte[4], sets_function))
        return m


class BusInterface(wiring.Component):
    """The bus pins, and the handshake that carries a transfer into the main clock's domain.

    bus: the front end, one of `BUSES`.
    four_bit: the width after reset.
    full_reset: as the `PinFilter` takes it.

    request: flips at the second edge after a strobe, when the new `transfer` is safe to use.
    pending: true from then until `finish`, and from reset for the power-on time.
    finish: for one clock while `pending`; BF falls at that edge.
    """

    def __init__(self, *, bus: str, clock_hz: int, four_bit: bool, full_reset: bool) -> None:
        self._bus, self._clock_hz, self._four_bit = bus, clock_hz, four_bit
        self._full_reset = full_reset
        super().__init__(
            {
                **BUS_PINS,
                "address": In(7),
                "data": In(8),
                "transfer": Out(TRANSFER),
                "busy": Out(1),
                "request": Out(1),
                "pending": Out(1),
                "finish": In(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        register = InstructionRegister(four_bit=self._four_bit)
        # A read must answer within 100 ns, so nothing on its path waits for a clock but the filter.
        reads_data, reading = self.rs, self.e & self.rw
        if self._bus == "async":
            request_seen = self._clock_with_e(m, register)
        elif self._bus == "sync":
            request_seen = self._sample_on_clock(m, register)
        else:
            pins = PinFilter(clock_hz=self._clock_hz, full_reset=self._full_reset)
            m.submodules.filter = pins
            request_seen = self._sample_through_filter(m, register, pins)
            # The levels lag, so the raw pins release DB as soon as the host turns to writing. It
            # takes both, so that no one spike does.
            reads_data, reading = pins.level.rs, pins.e_level & pins.level.rw & (self.e | self.rw)
        wiring.connect(m, register.transfer, wiring.flipped(self.transfer))

        acknowledge = Signal(init=1)
        m.d.sync += acknowledge.eq(acknowledge ^ self.finish)
        m.d.comb += [
            self.busy.eq(register.request ^ acknowledge),
            self.request.eq(request_seen),
            self.pending.eq(request_seen ^ acknowledge),
            register.busy.eq(self.busy),
        ]

        byte = Signal(8)
        m.d.comb += [
            byte.eq(Mux(reads_data, self.data, Cat(self.address, self.busy))),
            self.db_o[:4].eq(Mux(register.four_bit, Const(0b1111), byte[:4])),
            self.db_o[4:].eq(Mux(register.second_nibble, byte[:4], byte[4:])),
            self.db_oe.eq(reading),
        ]
        return m

    def _clock_with_e(self, m: Module, register: InstructionRegister) -> Signal:
        """E may be high for only 140 ns, so it clocks the pins itself."""
        m.domains.strobe = strobe = ClockDomain(clk_edge="neg", async_reset=True, local=True)
        m.submodules.register = DomainRenamer("strobe")(register)
        # E stands still during reset. The flip-flop keeps glitches on `rst` from clearing anything.
        resetting = Signal(reset_less=True)
        m.d.sync += resetting.eq(ResetSignal(allow_reset_less=True))
        m.d.comb += [
            strobe.clk.eq(self.e),
            strobe.rst.eq(resetting),
            register.rs.eq(self.rs),
            register.rw.eq(self.rw),
            register.db.eq(self.db_i),
        ]
        request_seen = Signal()
        m.submodules.request_cdc = cdc.FFSynchronizer(
            register.request, request_seen, reset_less=False
        )
        return request_seen

    def _sample_on_clock(self, m: Module, register: InstructionRegister) -> Signal:
        """A host on our own clock needs no second domain."""
        e_was_high = Signal()
        m.d.sync += [
            e_was_high.eq(self.e),
            register.rs.eq(self.rs),
            register.rw.eq(self.rw),
            register.db.eq(self.db_i),
        ]
        return self._enable_with(m, register, e_was_high & ~self.e)

    def _sample_through_filter(
        self, m: Module, register: InstructionRegister, pins: PinFilter
    ) -> Signal:
        """On real wires E is no fit clock."""
        m.d.comb += [
            pins.e.eq(self.e),
            pins.rs.eq(self.rs),
            pins.rw.eq(self.rw),
            pins.db.eq(self.db_i),
            register.rs.eq(pins.taken.rs),
            register.rw.eq(pins.taken.rw),
            register.db.eq(pins.taken.db),
        ]
        return self._enable_with(m, register, pins.strobe)

    def _enable_with(self, m: Module, register: InstructionRegister, strobe: Value) -> Signal:
        m.submodules.register = EnableInserter(strobe)(register)
        # One stage of delay gives the same timing as the two of the synchroniser.
        request_seen = Signal()
        m.d.sync += request_seen.eq(register.request)
        return request_seen
