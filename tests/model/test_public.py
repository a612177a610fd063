"""`Model` as users meet it."""

import inspect
import subprocess
import sys

import pytest

from hd44780_hdl import Controller
from hd44780_sim import Model


def send(lcd, *codes, rs=0):
    for code in codes:
        lcd.step(10**6)
        lcd.set(rs=rs, db_i=code, e=1)
        lcd.e = 0
    lcd.step(10**6)


def shown(lcd, row, columns):
    codes = []
    for column in columns:
        lcd.set(text_row=row, text_column=column)
        lcd.step(2)
        codes.append(lcd.text_code)
    return bytes(codes)


def test_it_loads_and_runs_without_amaranth_or_numpy():
    program = """
import sys
sys.modules.update(amaranth=None, numpy=None)
from hd44780_sim import Model
lcd = Model(chip="ks0066u", font="a02", text_port="20x4")
lcd.step(10**12)
assert lcd.com.bit_count() == 1 and not lcd.busy
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_its_arguments_are_the_controllers():
    ours, theirs = (dict(inspect.signature(each).parameters) for each in (Model, Controller))
    assert list(ours) == list(theirs)
    assert all(ours[name].default == theirs[name].default for name in ours if name != "clock_hz")


def test_pins_are_attributes():
    lcd = Model(ready_port=True)
    assert (lcd.db_o, lcd.db_oe, lcd.com, lcd.ready, lcd.busy) == (0x80, 0, 1 << 7, 0, True)
    send(lcd, *b"ab", rs=1)
    lcd.set(rs=False, rw=True, e=True)
    assert (lcd.db_o, lcd.db_oe, lcd.rw, lcd.ready, lcd.state.ddram[:3]) == (2, 1, 1, 1, b"ab ")


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda lcd: setattr(lcd, "db", 1), AttributeError, "db is not an input; they are rst, e"),
        (lambda lcd: setattr(lcd, "seg", 1), AttributeError, "seg is not an input"),
        (lambda lcd: lcd.text_code, AttributeError, "no port text_code, only .*db_o"),
        (lambda lcd: lcd.set(e=1, db_i=256), ValueError, "db_i takes 0 to 255, not 256"),
        (lambda lcd: lcd.set(e=1, rs="1"), ValueError, "rs takes 0 to 1, not '1'"),
        (lambda lcd: lcd.step(-1), ValueError, "backwards"),
    ],
)
def test_a_slip_is_named_and_changes_nothing(action, error, message):
    lcd = Model()
    with pytest.raises(error, match=message):
        action(lcd)
    assert lcd.e == 0


def test_the_text_port_follows_the_glass_and_the_shift():
    lcd = Model(text_port="20x4")
    send(lcd, 0x38, 0x0C, 0x92)
    send(lcd, *b"abcd", rs=1)
    assert (shown(lcd, 0, range(17, 21)), shown(lcd, 2, range(3))) == (b" ab ", b"cd ")
    send(lcd, 0x18)
    assert (shown(lcd, 0, range(17, 21)), shown(lcd, 2, range(3))) == (b"abc ", b"d  ")
    send(lcd, 0x08)
    assert shown(lcd, 0, range(17, 21)) == b"    "


@pytest.mark.parametrize(
    ("rs", "code", "pulses"),
    [(1, ord("a"), 1), (1, ord(" "), 0), (0, 0x18, 1), (0, 0x08, 1), (0, 0x0F, 0), (0, 0x85, 0)],
)
def test_only_a_change_gives_a_pulse(rs, code, pulses):
    lcd = Model(text_port="16x2", wake=8)
    lcd.step(1000)
    lcd.set(rs=rs, db_i=code, e=1)
    lcd.e = 0
    assert sum(lcd.step() or lcd.text_changed for _ in range(50)) == pulses


def test_a_pause_holds_everything_but_reset():
    lcd = Model(clock_enable=True, wake=8)
    send(lcd, ord("a"), rs=1)
    lcd.clk_en, before = 0, lcd.outputs()
    lcd.step(12345)
    assert lcd.outputs() == before
    lcd.rst = 1
    lcd.step()
    assert lcd.busy


@pytest.mark.parametrize(("target", "left"), [("fpga", 0x15), ("asic", 0)])
def test_only_an_asics_reset_clears_cgram(target, left):
    lcd = Model(target=target)
    send(lcd, 0x40)
    send(lcd, 0x15, rs=1)
    lcd.rst = 1
    lcd.step()
    assert lcd.state.cgram[0] == left
