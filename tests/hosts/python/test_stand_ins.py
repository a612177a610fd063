"""Each library: it drives a display, it hears a button, and it refuses what the real one does."""

import sys

import pytest

# Needs `put(pin, level)`.
ON_PINS = """
    import time
    def strobe(nibble, rs=0):
        put(26, rs)
        for bit, pin in enumerate((13, 6, 5, 11)):
            put(pin, nibble >> bit & 1)
        put(19, 1), put(19, 0), time.sleep(0.005)
    for nibble in (3, 3, 3, 2, 2, 8, 0, 12, 0, 6, 0, 1):
        strobe(nibble)
    for code in b"Hello":
        strobe(code >> 4, 1), strobe(code & 15, 1)
"""
PINS = {
    "lgpio": """
        import lgpio
        chip = lgpio.gpiochip_open(4)
        put = lambda pin, level: lgpio.gpio_write(chip, pin, level)
    """,
    "lgpio group": """
        import lgpio
        chip = lgpio.gpiochip_open(0)
        lgpio.group_claim_output(chip, PINS)
        put = lambda pin, level: lgpio.group_write(chip, 26, -level, 1 << PINS.index(pin))
    """,
    "gpiod 1": """
        import gpiod
        lines = {pin: gpiod.Chip("gpiochip0").get_line(pin) for pin in PINS}
        for line in lines.values():
            line.request(consumer="lcd", type=gpiod.LINE_REQ_DIR_OUT)
        put = lambda pin, level: lines[pin].set_value(level)
    """,
    "gpiod 2": """
        import gpiod
        from gpiod.line import Direction, Value
        low = gpiod.LineSettings(Direction.OUTPUT, active_low=True, output_value=Value.ACTIVE)
        request = gpiod.request_lines("/dev/gpiochip0", {tuple(PINS): low})
        put = lambda pin, level: request.set_value(f"GPIO{pin}", Value(1 - level))
    """,
    "gpiozero": """
        import gpiozero
        lines = {pin: gpiozero.OutputDevice(pin) for pin in PINS}
        put = lambda pin, level: setattr(lines[pin], "value", level)
    """,
    "gpiozero on pigpio": """
        import gpiozero, gpiozero.pins.pigpio
        factory = gpiozero.pins.pigpio.PiGPIOFactory()
        lines = {pin: gpiozero.LED(pin, pin_factory=factory) for pin in PINS}
        put = lambda pin, level: setattr(lines[pin], "value", level)
    """,
    "wiringpi": """
        from wiringpi import *
        wiringPiSetupGpio(), [pinMode(pin, OUTPUT) for pin in PINS]
        put = digitalWrite
    """,
    "pigpio": "import pigpio; put = pigpio.pi().write",
    "machine": """
        from machine import Pin
        lines = {pin: Pin(pin, Pin.OUT) for pin in PINS}
        put = lambda pin, level: lines[pin](level)
    """,
    "a Pico's board": """
        import board, digitalio
        lines = {pin: digitalio.DigitalInOut(getattr(board, f"GP{pin}")) for pin in PINS}
        [line.switch_to_output() for line in lines.values()]
        put = lambda pin, level: setattr(lines[pin], "value", level)
    """,
}
# Needs `send(byte)`, and `port(nibble, rs, e)` to make it.
ON_A_BUS = """
    import time
    def strobe(nibble, rs=0):
        for e in (0, 1, 0):
            send(port(nibble, rs, e))
        time.sleep(0.005)
    for nibble in (3, 3, 3, 2, 2, 8, 0, 12, 0, 6, 0, 1):
        strobe(nibble)
    for code in b"Hello":
        strobe(code >> 4, 1), strobe(code & 15, 1)
"""
I2C = {
    "smbus": "import smbus; send = lambda b: smbus.SMBus(1).write_byte(0x3F, b)",
    "lgpio": "from lgpio import *; h = i2c_open(1, 0x3F); send = lambda b: i2c_write_byte(h, b)",
    "pigpio": """
        import pigpio
        h = (pi := pigpio.pi()).i2c_open(1, 0x3F)
        send = lambda b: pi.i2c_write_device(h, [b])
    """,
    "wiringpi": "from wiringpi import *; send = lambda b: wiringPiI2CWrite(wiringPiI2CSetup(63),b)",
    "PureIO": """
        from Adafruit_PureIO.smbus import SMBus
        bus = SMBus(1)
        send = lambda b: bus.write_byte(0x3F, b)
    """,
    "the device file": """
        import fcntl, os
        fcntl.ioctl(file := os.open("/dev/i2c-1", os.O_RDWR), 0x0703, 0x3F)
        send = lambda b: os.write(file, bytes([b]))
    """,
    "machine": """
        from machine import Pin, SoftI2C
        bus = SoftI2C(scl=Pin(22), sda=Pin(21), freq=10000)
        send = lambda b: bus.writeto(0x3F, bytearray([b]))
    """,
    "pyb": "import pyb; bus = pyb.I2C(1, pyb.I2C.MASTER); send = lambda b: bus.send(b, 0x3F)",
}
SPI = {
    "spidev": "import spidev; bus = spidev.SpiDev(0, 1); send = lambda b: bus.xfer2([b])",
    "lgpio": "from lgpio import *; h = spi_open(0, 0, 10**6); send = lambda b: spi_write(h, [b])",
    "pigpio": """
        import pigpio
        h = (pi := pigpio.pi()).spi_open(0, 10**6)
        send = lambda b: pi.spi_write(h, [b])
    """,
    "machine": """
        from machine import SPI, Pin
        bus, latch = SPI(0, sck=Pin(2), mosi=Pin(3)), Pin(5, Pin.OUT)
        send = lambda b: (latch(0), bus.write(bytes([b])), latch(1))
    """,
}
# Each prints the levels that it hears of, for a button on 17 with a pull-up.
BUTTONS = {
    "RPi.GPIO": """
        from RPi import GPIO
        GPIO.setmode(GPIO.BCM); GPIO.setup(17, GPIO.IN, GPIO.PUD_UP)
        GPIO.add_event_detect(17, GPIO.BOTH, lambda channel: hear(GPIO.input(channel)))
    """,
    "lgpio": """
        import lgpio
        chip = lgpio.gpiochip_open(0)
        lgpio.gpio_claim_alert(chip, 17, lgpio.BOTH_EDGES, lgpio.SET_PULL_UP)
        lgpio.callback(chip, 17, func=lambda chip, gpio, level, tick: hear(level))
    """,
    "pigpio": """
        import pigpio
        (pi := pigpio.pi()).set_pull_up_down(17, pigpio.PUD_UP)
        pi.callback(17, pigpio.EITHER_EDGE, lambda gpio, level, tick: hear(level))
    """,
    "gpiozero": """
        import gpiozero
        button = gpiozero.Button(17)
        button.when_pressed, button.when_released = lambda: hear(0), lambda: hear(1)
    """,
    "gpiod 1": """
        import gpiod
        line = gpiod.Chip("0").get_line(17)
        line.request("", gpiod.LINE_REQ_EV_BOTH_EDGES, gpiod.LINE_REQ_FLAG_BIAS_PULL_UP)
        while line.event_wait(sec=5):
            hear(line.event_read().type == gpiod.LineEvent.RISING_EDGE)
    """,
    "gpiod 2": """
        import gpiod
        from gpiod.line import Bias, Edge
        config = {17: gpiod.LineSettings(edge_detection=Edge.BOTH, bias=Bias.PULL_UP)}
        with gpiod.request_lines("/dev/gpiochip0", config) as request:
            while request.wait_edge_events(5):
                for event in request.read_edge_events():
                    hear(event.event_type is event.Type.RISING_EDGE)
    """,
    "digitalio": """
        import board, digitalio
        (button := digitalio.DigitalInOut(board.D17)).pull = digitalio.Pull.UP
        for level in (False, True):
            while button.value != level:
                pass
            hear(level)
    """,
    "machine": """
        from machine import Pin
        Pin(17, Pin.IN, Pin.PULL_UP).irq(lambda pin: hear(pin.value()))
    """,
}


def each(libraries):
    return pytest.mark.parametrize("library", libraries.values(), ids=libraries)


@each(PINS)
def test_pins(run, library):
    outcome = run("PINS = [26, 19, 13, 6, 5, 11]", library, ON_PINS)
    assert (outcome.status, outcome.text[0]) == (0, "Hello")
    assert outcome.report["notes"][0].endswith("--pins rs=26,e=19,d4=13,d5=6,d6=5,d7=11")


def test_a_boards_named_pins_are_named_back(run):
    library = """
        from pyb import Pin
        lines = {pin: Pin(f"Y{pin}", Pin.OUT_PP) for pin in (26, 19, 13, 6, 5, 11)}
        put = lambda pin, level: lines[pin].value(level)
    """
    pins = "--pins rs=Y26,e=Y19,d4=Y13,d5=Y6,d6=Y5,d7=Y11"
    assert run(library, ON_PINS).report["notes"][0].endswith(pins)
    assert run(library, ON_PINS, options=pins).text[0] == "Hello"


@each(I2C)
def test_i2c(run, library):
    outcome = run("port = lambda n, rs, e: n << 4 | 8 | e << 2 | rs", library, ON_A_BUS)
    assert (outcome.status, outcome.text[0], "0x3F" in outcome.printed) == (0, "Hello", True)


@each(SPI)
def test_spi(run, library):
    outcome = run("port = lambda n, rs, e: n << 4 | e << 2 | rs << 1", library, ON_A_BUS)
    assert (outcome.status, outcome.text[0], "74HC595" in outcome.printed) == (0, "Hello", True)


@each(BUTTONS)
def test_a_button(run, library):
    start = "import time; hear = lambda level: print(int(level), round(time.monotonic(), 1))"
    outcome = run(start, library, "time.sleep(9)", options="--press 17@2s+500ms")
    assert outcome.printed.split("note")[0] == "0 2.0\n1 2.5\n"


def test_rplcd_on_pigpios_scripts(run):
    outcome = run("""
        import pigpio
        from RPLCD.pigpio import CharLCD
        lcd = CharLCD(pigpio.pi(), pin_rs=7, pin_e=8, pins_data=[9, 10, 11, 12], cols=16, rows=2)
        lcd.write_string("Hello")
        lcd.close()
    """)
    assert (outcome.status, outcome.text[0]) == (0, "Hello")


def test_gpiozero_starts_afresh_in_each_run(run):
    for _ in range(2):
        assert (
            run("import gpiozero; kept = gpiozero.kept = gpiozero.LED(4); print(1)").printed[0]
            == "1"
        )
    del sys.modules["gpiozero"].kept


LGPIO = "from lgpio import *; h = gpiochip_open(0); "
PIGPIO = "import pigpio; pi = pigpio.pi(); "
GPIOD = "import gpiod; chip = gpiod.Chip('/dev/gpiochip0'); "


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (LGPIO + "gpio_write(h + 9, 4, 1)", "error: 'unknown handle'"),
        (LGPIO + "gpio_write(h, 99, 1)", "error: 'bad GPIO number'"),
        (LGPIO + "gpio_write(h, 4, 1); gpio_read(gpiochip_open(0), 4)", "error: 'GPIO busy'"),
        (LGPIO + "i2c_read_device(i2c_open(1, 0x50), 1)", "error: 'i2c read failed'"),
        (LGPIO + "tx_servo(h, 4, 1500); tx_servo(h, 4, 90)", "error: 'bad servo pulsewidth'"),
        (PIGPIO + "pi.set_servo_pulsewidth(4, 90)", "error: 'pulsewidth not 0 or 500-2500'"),
        (PIGPIO + "pi.set_servo_pulsewidth(4, 600.5); exit(pi.get_servo_pulsewidth(4))", " 600\n"),
        (PIGPIO + "pi.hardware_PWM(18, 800, 9); pi.hardware_PWM(4, 800, 9)", "no hardware PWM'"),
        (PIGPIO + "pi.write(4, 2)", "error: 'level not 0-1'"),
        (PIGPIO + "pi.i2c_write_byte(pi.i2c_open(1, 0x50), 0)", "error: 'I2C write failed'"),
        (PIGPIO + "pigpio.exceptions = False; exit(str(pi.read(99)))", "\n-3\n"),
        (GPIOD + "chip.get_line(4).set_value(1)", "PermissionError: [Errno 1]"),
        (GPIOD + "r = chip.request_lines({4: None}); chip.get_line(4).request('')", "[Errno 16]"),
        (GPIOD + "chip.request_lines({4: None}).set_value(4, 1)", "AttributeError"),
        (GPIOD + "chip.close(); chip.get_info()", "ChipClosedError"),
        ("import spidev; spidev.SpiDev().xfer([1])", "OSError: [Errno 9]"),
        ("import spidev; spidev.SpiDev().open(0, 2)", "FileNotFoundError"),
        ("import machine; machine.I2C(0).writeto(0x50, b'1')", "OSError: [Errno 5] EIO"),
        ("import machine; machine.I2C(0).writeto(0x27, [1])", "TypeError"),
        ("import machine; machine.Pin(-1)", "ValueError"),
        ("import utime; utime.sleep_ms(1.5)", "TypeError"),
    ],
)
def test_misuse_is_refused_as_by_the_real_library(run, call, error):
    outcome = run(call)
    assert (outcome.status, error in "\n" + outcome.printed) == (2, True)


def test_a_librarys_setting_lasts_one_run(run):
    run(PIGPIO + "pigpio.exceptions = False")
    assert run(PIGPIO + "pi.read(99)").status == 2


def test_the_stand_in_for_smbus_agrees_with_the_real_smbus2(run):
    body = """
        import time
        bus, start = SMBus(1), time.monotonic_ns()
        print(
            bus.write_byte_data(0x20, 0, 0x0F), bus.read_byte_data(0x20, 0),
            bus.write_word_data(0x20, 1, 0x1234), bus.read_word_data(0x20, 1),
            bus.write_i2c_block_data(0x20, 2, [5, 6, 7]), bus.read_i2c_block_data(0x20, 1, 4),
            bus.write_block_data(0x20, 2, [9]), bus.read_byte_data(0x20, 2),
            bus.write_byte(0x20, 3), bus.read_byte(0x20), bus.write_quick(0x20),
            bus.process_call(0x20, 1, 0x0102), time.monotonic_ns() - start,
        )
    """
    real = run("from smbus2 import SMBus", body, options="--backpack adafruit")
    ours = run("from smbus import SMBus", body, options="--backpack adafruit")
    assert real.printed.startswith("None 15 None 4660 None [52, 5, 6, 7] None 1 None 9 None ")
    assert ours.printed == real.printed


def test_a_call_to_lgpio_or_pigpio_that_succeeds_gives_zero(run):
    outcome = run("""
        import lgpio, pigpio
        pi, chip = pigpio.pi(), lgpio.gpiochip_open(0)
        bus = pi.i2c_open(1, 0x27)
        print([pi.write(4, 1), pi.i2c_write_byte(bus, 0), pi.i2c_close(bus), pi.read(4)])
        print([lgpio.gpio_write(chip, 5, 1) for _ in range(2)], lgpio.gpiochip_close(chip))
    """)
    assert outcome.printed.splitlines()[:2] == ["[0, 0, 0, 1]", "[0, 0] 0"]
