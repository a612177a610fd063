"""The stand-ins inside a test's own thread."""

import threading
import time

import pytest

from hd44780_sim import Display


def rplcd():
    from RPLCD.i2c import CharLCD

    return CharLCD("PCF8574", 0x3F, cols=16, rows=2)


def test_the_display_can_be_read_at_each_step_and_afterwards():
    with Display().attached() as lcd:
        driver = rplcd()
        for text in ("a", "ab", "abc"):
            driver.write_string(text[-1])
            assert lcd.rows[0].rstrip() == text
            assert lcd.dots()[4].startswith(".####")
        time.sleep(3600)
        assert 3600 < time.monotonic() < 3602
    assert (lcd.rows[0].rstrip(), lcd.findings) == ("abc", [])
    assert "0x3F" in lcd.report()["notes"][0]


def test_a_failing_block_fails_and_leaves_the_interpreter_as_it_was():
    before = time.sleep, threading.Lock, open, threading.active_count()
    with pytest.raises(ZeroDivisionError), Display().attached():
        rplcd().write_string(str(1 / 0))
    assert (time.sleep, threading.Lock, open, threading.active_count()) == before


def test_a_block_that_waits_for_ever_does_not_hang():
    with pytest.raises(TimeoutError), Display().attached():
        threading.Event().wait()


def test_buttons_and_threads():
    with Display().attached(press=["4@1s"]) as lcd:
        import gpiozero

        driver, button = rplcd(), gpiozero.Button(4)
        button.when_pressed = lambda: driver.write_string("Pressed")
        time.sleep(2)
        assert lcd.rows[0].rstrip() == "Pressed"


def test_misuse():
    with Display().attached() as lcd:
        with pytest.raises(ValueError, match="only through the libraries"):
            lcd.write("x")
        with pytest.raises(ValueError, match="one display"), Display().attached():
            pass


def test_random_memory_is_seeded():
    def glyph(seed):
        lcd = Display(random_memory=seed)
        lcd.init()
        lcd.command(0x40)
        return [lcd.read_data() for _ in range(8)]

    assert glyph(1) == glyph(1) != glyph(2) != glyph(None)
