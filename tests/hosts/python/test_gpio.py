"""The GPIO pins, their numbering, and what is said when the wiring is wrong."""

import re

import pytest

DEFAULT = (22, 17, 25, 24, 23, 18)
DEFAULT_PINS = "rs=22,e=17,d4=25,d5=24,d6=23,d7=18"


def driver(pins=DEFAULT, mode="BCM"):
    return f"""
        import time
        import RPi.GPIO as GPIO
        RS, E, *DATA = {pins}
        GPIO.setmode(GPIO.{mode})
        GPIO.setup([E, RS, *DATA], GPIO.OUT)
        def strobe(nibble, rs=0, wait=0.0001):
            GPIO.output(RS, rs)
            GPIO.output(DATA, [nibble >> line & 1 for line in range(4)])
            GPIO.output(E, True)
            GPIO.output(E, False)
            time.sleep(wait)
        def write(text):
            for code in text.encode():
                strobe(code >> 4, 1)
                strobe(code & 15, 1)
        for nibble in (3, 3, 3, 2, 2, 8, 0, 12):
            strobe(nibble, wait=0.005)
        write("Hi")
    """


def test_the_default_wiring_in_either_numbering(run):
    for source in (driver(), driver((15, 11, 22, 18, 16, 12), "BOARD")):
        outcome = run(source, "GPIO.cleanup()")
        assert (outcome.status, outcome.text[0], outcome.rules) == (0, "Hi", set())


@pytest.mark.parametrize(
    "pins", ["RS=GPIO22,EN=BCM17,DB4=25,DB5=24,DB6=23,DB7=PIN12", f"{DEFAULT_PINS},"]
)
def test_pins_may_be_spelt_in_several_ways(run, pins):
    assert run(driver(), options=f"--pins {pins}").text[0] == "Hi"


@pytest.mark.parametrize(
    ("pins", "mode"),
    [
        ((7, 8, 25, 24, 23, 18), "BCM"),
        ((25, 24, 23, 17, 18, 22), "BCM"),  # the default's six pins, in another order
        ((37, 35, 33, 31, 29, 23), "BOARD"),
    ],
)
def test_another_wiring_is_used_and_named(run, pins, mode):
    outcome = run(driver(pins, mode))
    assert (outcome.status, outcome.text[0]) == (0, "Hi")
    advice = re.search(r"--pins \S+", outcome.printed)[0]
    assert advice == "--pins rs={},e={},d4={},d5={},d6={},d7={}".format(*pins)
    assert run(driver(pins, mode), options=advice).text[0] == "Hi"


def test_eight_lines_are_worked_out(run):
    outcome = run("""
        from RPi import GPIO
        from RPLCD.gpio import CharLCD
        lcd = CharLCD(GPIO.BCM, 2, None, 4, list(range(5, 13)), cols=16, rows=2)
        lcd.write_string("Hello, world!\\r\\nEight lines")
    """)
    assert outcome.text == ["Hello, world!", "Eight lines"]


def test_a_driver_with_no_start_up_is_judged_on_the_pins_that_it_names(run):
    outcome = run("""
        from RPi import GPIO
        LCD_RS, LCD_EN, LCD_D4, LCD_D5, LCD_D6, LCD_D7 = PINS = 7, 8, 4, 27, 9, 3
        GPIO.setmode(GPIO.BCM); GPIO.setup(PINS, GPIO.OUT)
        for count in range(40):
            GPIO.output(PINS[2:], [count * 7 >> bit & 1 for bit in range(4)])
            GPIO.output(LCD_EN, 1); GPIO.output(LCD_EN, 0)
    """)
    assert "--pins rs=7,e=8,d4=4,d5=27,d6=9,d7=3" in outcome.printed
    assert "busy-write" in outcome.rules


def test_eight_lines_with_little_text_are_taken_from_their_names(run):
    outcome = run("""
        from RPi import GPIO
        from RPLCD.gpio import CharLCD
        CharLCD(GPIO.BCM, 2, 3, 4, [9, 5, 12, 7, 8, 6, 11, 10]).write_string("ab")
    """)
    assert outcome.text[0] == "ab"


def test_a_program_with_two_enables_is_told_to_name_a_40x4(run):
    names = "LCD_RS, LCD_E1, LCD_D4, LCD_D5, LCD_D6, LCD_D7, LCD_E2 = 22, 17, 25, 24, 23, 18, 27"
    second = "import RPi.GPIO as G; G.setmode(G.BCM); G.setup(LCD_E2, G.OUT)"
    outcome = run(names, second, driver())
    assert (outcome.text[0], "--module 40x4" in outcome.printed) == ("Hi", True)


def test_crossed_wires_that_were_asked_for_show_rubbish_and_a_note(run):
    outcome = run(driver(), options="--pins rs=22,e=17,d4=24,d5=25,d6=23,d7=18")
    assert outcome.text[0] != "Hi"
    assert outcome.report["notes"] == [
        f"The program seems to use other pins: --pins {DEFAULT_PINS}"
    ]


def test_an_led_on_the_default_enable_pin_leaves_the_backpack_alone(run):
    outcome = run("""
        import RPi.GPIO as GPIO
        from RPLCD.i2c import CharLCD
        GPIO.setmode(GPIO.BCM)
        GPIO.setup(17, GPIO.OUT)
        for count in range(1000):
            GPIO.output(17, count % 2)
        CharLCD("PCF8574", 0x27).write_string("Hi")
    """)
    assert (outcome.status, outcome.text[0]) == (0, "Hi")


@pytest.mark.parametrize(("direction", "rules"), [("IN", set()), ("OUT", {"contention"})])
def test_polling_the_busy_flag(run, direction, rules):
    body = f"""
        strobe(0, wait=0); strobe(1, wait=0)
        start = time.monotonic()
        GPIO.setup(DATA, GPIO.{direction})
        GPIO.output(RW, 1)
        busy = True
        while busy:
            GPIO.output(E, 1); busy = GPIO.input(DATA[3]); GPIO.output(E, 0)
            GPIO.output(E, 1); GPIO.output(E, 0)
        print(round((time.monotonic() - start) * 10_000))
    """
    ground_rw = "import RPi.GPIO as G; G.setmode(G.BCM); RW = 4; G.setup(RW, G.OUT, initial=0)"
    outcome = run(ground_rw, driver(), body, options=f"--pins {DEFAULT_PINS},rw=4")
    assert outcome.rules == rules
    # Clear takes 1.52 ms, of which the shortest sleep has used 60 µs.
    assert outcome.printed.startswith("15\n" if direction == "IN" else "1\n")


def test_both_controllers_of_a_40x4(run):
    second = driver((22, 27, 25, 24, 23, 18)).replace('"Hi"', '"Lo"')
    outcome = run(driver(), second, options=f"--module 40x4 --pins {DEFAULT_PINS},e2=27")
    assert (outcome.text, outcome.report["notes"]) == (["Hi", "", "Lo", ""], [])


@pytest.mark.parametrize(
    ("signal", "action", "is_lit"),
    [
        ("bl", "GPIO.output(4, 1)", True),
        ("bl", "GPIO.output(4, 0)", False),
        ("bl_n", "GPIO.output(4, 0)", True),
        ("bl", "GPIO.PWM(4, 100).start(30)", True),
        ("bl", "p = GPIO.PWM(4, 100); p.start(30); p.ChangeDutyCycle(0)", False),
        ("bl_n", "GPIO.PWM(4, 100).start(30)", True),
        ("bl_n", "GPIO.PWM(4, 100).start(100)", False),
        ("bl", "import board, pwmio; pwmio.PWMOut(board.D4, duty_cycle=9)", True),
    ],
)
def test_the_backlight(run, signal, action, is_lit):
    options = f"--pins {DEFAULT_PINS},{signal}=4"
    outcome = run(driver(), "GPIO.setup(4, GPIO.OUT)", action, options=options)
    assert (outcome.status, outcome.report["backlight"]) == (0, is_lit)


def test_a_button_is_never_pressed(run):
    body = """
        GPIO.setup(20, GPIO.IN, pull_up_down=GPIO.PUD_UP)
        GPIO.setup(5, GPIO.IN, pull_up_down=GPIO.PUD_DOWN)
        GPIO.add_event_detect(5, GPIO.RISING, callback=print, bouncetime=200)
        print(GPIO.input(20), GPIO.input(5), GPIO.wait_for_edge(20, GPIO.FALLING, timeout=500))
        while GPIO.input(20):
            pass
    """
    outcome = run(driver(), body, options="--at 60s")
    assert outcome.status == 0 and outcome.printed.startswith("1 0 None\n")
    assert "waits on pins 5, 20 (program.py:24)" in outcome.printed


@pytest.mark.parametrize(
    ("call", "error"),
    [
        ("GPIO.output(4, 1)", "RuntimeError: GPIO 4 has not been set up as an output"),
        ("GPIO.setup(54, GPIO.OUT)", "ValueError: channel 54 is not a GPIO pin"),
        ("GPIO.setmode(GPIO.BOARD)", "ValueError: a different numbering mode"),
        ("GPIO.cleanup(); GPIO.output(E, 0)", "RuntimeError: call GPIO.setmode"),
    ],
)
def test_misuse_is_refused_as_on_a_pi(run, call, error):
    outcome = run(driver(), call)
    assert (outcome.status, error in outcome.printed) == (2, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (f"--pins {DEFAULT_PINS},cs=4", "'cs' is no signal"),
        (f"--pins {DEFAULT_PINS},rw=x", "x, which a Raspberry Pi does not have"),
        (f"--pins {DEFAULT_PINS},rs=4", "rs is given twice"),
        (f"--pins {DEFAULT_PINS},rw=22", "rs and rw are both on '22'"),
        (f"--pins {DEFAULT_PINS},rw=40", "GPIO 40, but the header has 0 to 27"),
        (f"--pins {DEFAULT_PINS},rw=PIN6", "header pin 6, which is no GPIO"),
        (f"--pins {DEFAULT_PINS},e2=4", "has one controller"),
        (f"--pins {DEFAULT_PINS} --address 27", "one or the other"),
        ("--address 0x50", "not 0x50"),
        ("--at=-1s", "cannot be negative"),
    ],
)
def test_unusable_options(run, options, message):
    outcome = run(driver(), options=options)
    assert (outcome.status, outcome.report) == (2, None)
    assert message in outcome.printed
    assert "Traceback" not in outcome.printed


def test_a_guess_whose_data_the_program_still_drives_does_not_answer_its_polls(run):
    """After a start-up with no text, RS and DB7 have both only been low."""
    outcome = run("""
        import time, RPi.GPIO as G
        RS, RW, E, DATA = 18, 12, 23, [37, 26, 7, 22, 11, 36, 16, 31]
        G.setmode(G.BOARD)
        G.setup([32, 16, 23, 12, 26, 37, 18, 31, 22, 7, 11, 36], G.OUT, initial=0)
        def write(rs, code):
            G.output(RS, rs); G.output(DATA, [code >> bit & 1 for bit in range(8)])
            for level in (1, 0):
                time.sleep(0.0005); G.output(E, level)
            time.sleep(0.0005)
        def send(rs, code):
            G.setup(DATA, G.IN); G.output(RS, 0); G.output(RW, 1)
            busy = True
            while busy:
                G.output(E, 1); busy = G.input(DATA[7]); G.output(E, 0)
            G.output(RW, 0); G.setup(DATA, G.OUT)
            write(rs, code)
        for code in (0x30, 0x30, 0x30, 0x38):
            write(0, code); time.sleep(0.005)
        for code in (6, 12, 1, 0x80): send(0, code)
        for code in b"17:12:37 Monday": send(1, code)
    """)
    assert outcome.text[0] == "17:12:37 Monday" and "contention" not in outcome.rules
