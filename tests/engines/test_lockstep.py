import pytest

from hd44780_fonts import load_font
from hd44780_parts import find_chip
from hd44780_sim.common.engine import EngineConfig
from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.engines.lockstep import Lockstep, Mismatch
from hd44780_sim.engines.rtl import RtlEngine
from hd44780_sim.model import ModelEngine


def config(chip="hd44780u"):
    return EngineConfig(find_chip(chip), load_font("japanese"))


def write(engine, pins):
    engine.set_pins(pins | E)
    engine.set_pins(pins)
    engine.run(30)


def test_every_clock_is_counted():
    engine = Lockstep(config())
    engine.run(100_000)
    write(engine, RS | 0x41)
    assert engine.clocks_compared == 100_030
    assert engine.state().ddram[:2] == b"A "


def test_a_mismatch_names_the_time_the_pin_and_both_values():
    # Waveform A raises M half-way along the first row, at tick 400, and waveform B does not.
    engine = Lockstep(config(), design=ModelEngine(config("splc780d")))
    expected = r"0\.742593 ms, after clock 401: m is 0 in the design and 1 in the model"
    with pytest.raises(Mismatch, match=expected):
        engine.run(1000)


def test_a_mismatch_on_the_bus_lists_the_last_strobes():
    engine = Lockstep(config(), design=ModelEngine(config("ks0066u")))
    engine.run(6000)
    with pytest.raises(Mismatch, match=r"(?s)db_o is 80 .* 0 in the model.*instruction, DB=0C"):
        write(engine, 0x0C)


def test_designs_in_one_process_are_independent():
    first, second = RtlEngine(config()), RtlEngine(config())
    for engine, code in ((first, 0x41), (second, 0x42)):
        engine.run(6000)
        write(engine, RS | code)
    del second, engine
    write(first, 0x80)
    first.set_pins(RS | RW | E)
    assert first.bus() == 0x141
