"""An Amaranth driver that polls the busy flag, and a test of it in Amaranth's simulator.

hd44780 run greeter.py --set text=Hi      runs it with no test
python greeter.py                         runs the test below
"""

from amaranth import Array, Cat, Const, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


class Greeter(wiring.Component):
    rs: Out(1)
    rw: Out(1)
    e: Out(1)
    db_o: Out(8)
    db_i: In(8)

    def __init__(self, text="Hello, Amaranth!", clk_hz=100_000):
        self.words = [0x38, 0x0C, 0x01, *(0x100 | code for code in text.encode())]
        self.clocks_a_step = -(-clk_hz // 1_000_000)  # a microsecond or more
        super().__init__()

    def elaborate(self, platform):
        m = Module()
        divider, phase = Signal(range(self.clocks_a_step)), Signal(2)
        index, busy = Signal(range(len(self.words) + 1)), Signal(init=1)
        word = Array(Const(word, 9) for word in self.words)[index]

        m.d.sync += divider.eq(divider + 1)
        with m.If((divider == self.clocks_a_step - 1) & (index < len(self.words))):
            m.d.sync += [divider.eq(0), phase.eq(phase + 1), self.e.eq(phase == 1)]
            with m.If((phase == 0) & busy):
                m.d.sync += [self.rs.eq(0), self.rw.eq(1)]
            with m.Elif(phase == 0):
                m.d.sync += [Cat(self.db_o, self.rs).eq(word), self.rw.eq(0)]
            with m.Elif(phase == 2):
                m.d.sync += busy.eq(~self.rw | self.db_i[7])
            with m.Elif((phase == 3) & ~self.rw):
                m.d.sync += index.eq(index + 1)
        return m


if __name__ == "__main__":
    from amaranth.sim import Simulator

    from hd44780_sim.amaranth import Device

    dut = Greeter()
    sim = Simulator(dut)
    sim.add_clock(1 / 100_000)
    lcd = Device(sim, "16x2", rs=dut.rs, rw=dut.rw, e=dut.e, db=dut.db_o, db_in=dut.db_i)
    sim.run_until(30e-3)
    print(lcd.rows[0], lcd.verdict)
