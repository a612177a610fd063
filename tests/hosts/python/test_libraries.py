"""RPLCD, Adafruit CharLCD and luma.lcd, as they are installed."""

import os

import pytest

from hd44780_sim.hosts.python.tracebacks import calling_library

ARROW = [0b00100, 0b01110, 0b10101, 0b00100, 0b00100, 0b00100, 0b00101, 0b00010]
BLANK, UNDERLINE = [0] * 8, [0] * 7 + [0b11111]
LETTER_H = [0b10001, 0b10001, 0b10001, 0b11111, 0b10001, 0b10001, 0b10001, 0]

RPLCD_I2C = """
    from RPLCD.i2c import CharLCD
    lcd = CharLCD("PCF8574", {}, cols=16, rows=2)
"""
RPLCD_GPIO = """
    from RPi import GPIO
    from RPLCD.gpio import CharLCD
    lcd = CharLCD(cols=16, rows=2, {})
"""
RPLCD = {
    "i2c": (RPLCD_I2C.format(0x27), ""),
    "i2c-3f": (RPLCD_I2C.format(0x3F), "--address 0x3F"),
    "board-4": (
        RPLCD_GPIO.format(
            "numbering_mode=GPIO.BOARD, pin_rs=15, pin_rw=18, pin_e=16, pins_data=[21, 22, 23, 24]"
        ),
        "--pins rs=15,rw=18,e=16,d4=21,d5=22,d6=23,d7=24",
    ),
    "bcm-8": (
        RPLCD_GPIO.format(
            "numbering_mode=GPIO.BCM, pin_rs=2, pin_e=3, pins_data=list(range(4, 12)),"
            " compat_mode=True"
        ),
        "--pins rs=2,e=3," + ",".join(f"d{line}={line + 4}" for line in range(8)),
    ),
}
ADAFRUIT = {
    "gpio": (
        """
        import board, digitalio
        from adafruit_character_lcd.character_lcd import Character_LCD_Mono
        pins = (board.D26, board.D19, board.D13, board.D6, board.D5, board.D11)
        lcd = Character_LCD_Mono(*map(digitalio.DigitalInOut, pins), 16, 2)
        """,
        "--pins rs=D26,e=D19,d4=D13,d5=D6,d6=D5,d7=D11",
    ),
    "pcf8574": (
        """
        import board
        from adafruit_pcf8574 import PCF8574
        from adafruit_character_lcd.character_lcd import Character_LCD_Mono
        port = PCF8574(board.I2C(), 0x27)
        lcd = Character_LCD_Mono(*map(port.get_pin, (0, 2, 4, 5, 6, 7)), 16, 2, port.get_pin(3))
        """,
        "",
    ),
}
LUMA_IMPORTS = """
    from luma.core.interface.parallel import bitbang_6800
    from luma.core.interface.serial import pcf8574
    from luma.core.render import canvas
    from luma.lcd.device import hd44780
"""
LUMA = {
    "i2c": ("lcd = hd44780(pcf8574(port=1, address=0x27))", ""),
    "gpio-4": ("lcd = hd44780(bitbang_6800(), gpio_LIGHT=4)", ""),
    "gpio-8": (
        "lcd = hd44780(bitbang_6800(RS=2, E=3, PINS=list(range(4, 12))))",
        "--pins rs=2,e=3,bl=18," + ",".join(f"d{line}={line + 4}" for line in range(8)),
    ),
}


def each(wirings):
    return pytest.mark.parametrize(("start", "options"), wirings.values(), ids=wirings)


@each(RPLCD)
def test_rplcd_text_character_cursor_and_scroll(run, start, options):
    body = f"""
        lcd.create_char(3, {ARROW})
        lcd.write_string("Hello\\r\\nworld\\x03")
        lcd.cursor_mode = "line"
        lcd.shift_display(2)
        lcd.close()
    """
    outcome = run(start, body, options=options)
    assert (outcome.status, outcome.report["notes"]) == (0, [])
    assert outcome.text[0] == "  Hello"
    assert outcome.report["codes"][1][:9] == [*b"  world\x03 "]
    assert outcome.report["cursor"] == {"row": 1, "column": 8}
    assert [outcome.cell(0, 2), outcome.cell(1, 7), outcome.cell(1, 8)] == [
        LETTER_H,
        ARROW,
        UNDERLINE,
    ]


@each(ADAFRUIT)
def test_adafruit_text_character_cursor_and_scroll(run, start, options):
    body = f"""
        lcd.create_char(3, {ARROW})
        lcd.message = "Hello\\nworld\\x03"
        lcd.cursor = True
        lcd.move_left()
    """
    outcome = run(start, body, options=options)
    assert (outcome.status, outcome.report["notes"]) == (0, [])
    assert outcome.text[0] == "ello"
    assert outcome.report["cursor"] == {"row": 1, "column": 5}
    assert [outcome.cell(1, column) for column in (4, 5, 6)] == [ARROW, UNDERLINE, BLANK]
    assert outcome.report["backlight"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # luma's use of Pillow
@each(LUMA)
def test_luma_text_character_cursor_and_scroll(run, start, options):
    body = f"""
        with canvas(lcd) as draw:
            draw.text((0, 0), "Hello", font=lcd.font.current, fill="white")
            for y, row in enumerate({ARROW}):
                for x in range(5):
                    if row >> 4 - x & 1:
                        draw.point((10 + x, 8 + y), fill="white")
        lcd.command(0x1C, 0x0E, 0xC4)
    """
    outcome = run(LUMA_IMPORTS, start, body, options=options)
    assert (outcome.status, outcome.report["notes"]) == (0, [])
    assert outcome.text[0] == " Hello"
    assert [outcome.cell(1, column) for column in (3, 4, 5)] == [ARROW, BLANK, UNDERLINE]
    assert outcome.report["backlight"]


def test_adafruit_puts_rows_three_and_four_of_a_16x4_too_far_right(run_file, examples):
    wrong = run_file(examples / "adafruit_four_rows.py", "--module", "BC1604A")
    assert wrong.text == ["One", "Two", "    Three", "    Four"]
    assert "row-offset" in wrong.rules
    right = run_file(examples / "adafruit_four_rows.py", "--module", "20x4", "--", "20")
    assert right.text == ["One", "Two", "Three", "Four"]
    assert "row-offset" not in right.rules


def test_rplcd_has_the_rows_of_a_16x4_right(run):
    body = r'lcd.write_string("1\r\n2\r\n3\r\n4")'
    start = RPLCD_I2C.format(0x27).replace("rows=2", "rows=4")
    assert run(start, body, options="--module 16x4").text == ["1", "2", "3", "4"]


def test_luma_waits_too_little_after_clear_for_a_slow_part(run):
    start, _ = LUMA["gpio-4"]
    usual = run(LUMA_IMPORTS, start)
    assert usual.rules == {"library-timing"}
    assert "The luma.lcd library" in (hint := usual.report["findings"][0]["message"])
    assert "waits less than the slowest chips need" in hint
    slow = run(LUMA_IMPORTS, start, options="--osc 190kHz")
    assert slow.status == 1
    assert "busy-write" in slow.rules


def test_a_corner_that_the_program_cuts_stays_a_warning_beside_the_librarys(run):
    body = """
        import time
        def send(byte):
            for nibble in (byte >> 4, byte & 15):
                for bit, pin in enumerate((lcd.dl4, lcd.dl5, lcd.dl6, lcd.dl7)):
                    pin.value = nibble >> bit & 1
                lcd.enable.value = True
                lcd.enable.value = False
        time.sleep(0.01)
        send(0x01); time.sleep(0.0017); send(0x0C)
    """
    start, options = ADAFRUIT["gpio"]
    assert run(start, body, options=options).rules == {"library-timing", "slow-oscillator"}


COPIED = """
    import smbus, time
    def {0}(bits):
        for enable in (4, 0):
            smbus.SMBus(1).write_byte(0x27, bits | 8 | enable)
    def greet(wait):
        for bits in (0x30, 0x30, 0x30, 0x20, 0x20, 0x80, 0x00, 0xC0, 0x00, 0x60, 0x00):
            {0}(bits); time.sleep(0.005)
        {0}(0x10); time.sleep(wait); {0}(0x41); {0}(0x81)
"""


@pytest.mark.parametrize(
    ("function", "rule"), [("lcd_write_four_bits", "library-timing"), ("mine", "address-setup")]
)
def test_a_well_known_driver_is_excused_under_any_file_name(run, program, function, rule):
    program(COPIED.format(function), name="screen.py")
    outcome = run("import screen; screen.greet(0.005)")
    assert (outcome.text[0], outcome.rules) == ("H", {rule})
    assert ("The screen library" in str(outcome.report)) == (rule == "library-timing")


def test_a_driver_in_the_programs_own_file_keeps_its_warnings(run):
    assert "slow-oscillator" in run(COPIED.format("lcd_byte"), "greet(0.0014)").rules


def test_its_short_waits_are_not_excused_once_a_write_is_lost(run, program):
    program(COPIED.format("lcd_byte"), name="screen.py")
    clears = "greet(0.0014); lcd_byte(0); lcd_byte(0x10); lcd_byte(0x41); lcd_byte(0x81)"
    assert run("from screen import *", "greet(0.0014)").rules == {"library-timing"}
    assert {"busy-write", "slow-oscillator"} <= run("from screen import *", clears).rules


@pytest.mark.parametrize(
    ("file", "library"),
    [
        ("RPLCD/gpio.py", "RPLCD"),
        ("luma/lcd/device.py", "luma.lcd"),
        ("smbus2/smbus2.py", None),
        ("gpiozero/output_devices.py", None),
        ("hd44780_sim/hosts/python/hardware/io.py", None),
    ],
)
def test_only_a_library_for_the_display_is_excused(file, library):
    code = compile("calling_library()", os.path.normpath(f"/lcd/site-packages/{file}"), "eval")
    assert eval(code, {"calling_library": calling_library}) == library


@pytest.mark.parametrize("engine", ["rtl", "lockstep"])
def test_the_design_gives_the_models_report(run_file, examples, engine):
    model = run_file(examples / "rplcd_hello.py")
    design = run_file(examples / "rplcd_hello.py", "--engine", engine)
    assert design.report["engine"] == engine
    assert design.text[0] == "Hello from"
    for field in ("codes", "dots", "findings"):
        assert design.report[field] == model.report[field]
