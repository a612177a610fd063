from hd44780_sim.adapters.pcf8574 import Pcf8574
from hd44780_sim.adapters.route import Circuit, Route
from hd44780_sim.common.events import I2cByte
from hd44780_sim.common.pins import DARK, DRIVEN_SHIFT, RS, RW, E


def after(board, port):
    circuit = Circuit(Route(Pcf8574.boards[board], Pcf8574, 0x27))
    circuit.i2c(I2cByte(0, 0x27, port))
    return circuit


def test_the_wirings_and_that_a_one_drives_nothing():
    assert after(0, 0xAD).pins == after(1, 0x5A).pins == 0xAF | RS | E | 0x50 << DRIVEN_SHIFT
    assert after(0, 0xF2).pins == after(1, 0xAF).pins == 0xFF | RW | DARK


def test_the_module_and_the_lights_transistor_pull_a_one_down():
    assert (after(0, 0x7E).read(0xCF, []), after(0, 0x7E).read(None, [])) == (0x46, 0x76)
    assert after(1, 0x3F).read(0x9F, []) == 0x39
