"""A clock and a thermometer through the usual libraries, and pins with nothing on them."""

import re

import pytest

BIT_BANGED = """
    import RPi.GPIO as G
    G.setmode(G.BCM); G.setup(7, G.OUT, initial=0); time.sleep(0.002); G.setup(7, G.IN, G.PUD_UP)
    levels = "".join(str(G.input(7)) for _ in range(1000))
    bits = "".join(str(int(len(high) > 8)) for high in levels.split("0") if high)[2:42]
    show(int(bits[16:32], 2) / 10 if bits else None)
"""
BY_CALLBACKS = """
    import pigpio
    pi, ticks = pigpio.pi(), []
    pi.callback(7, pigpio.FALLING_EDGE, lambda pin, level, tick: ticks.append(tick))
    pi.write(7, 0); time.sleep(0.002); pi.set_mode(7, pigpio.INPUT); time.sleep(0.2)
    bits = "".join(str(int(b - a > 100)) for a, b in zip(ticks[2:], ticks[3:]))
    show(int(bits[16:32], 2) / 10 if bits else None)
"""
BY_PULSES = """
    from machine import Pin, time_pulse_us
    pin = Pin(7, Pin.OPEN_DRAIN, Pin.PULL_UP); pin(0); time.sleep_ms(2); pin(1)
    time_pulse_us(pin, 0, 200)
    bits = "".join(str(int(time_pulse_us(pin, 1, 200) > 48)) for _ in range(41))[1:]
    show(int(bits[16:32], 2) / 10)
"""


@pytest.mark.parametrize(
    "reading",
    [
        "import dht, machine; (s := dht.DHT22(machine.Pin(7))).measure(); show(s.temperature())",
        "import adafruit_dht, board; show(adafruit_dht.DHT22(board.D7).temperature)",
        "import Adafruit_DHT as A; show(A.read_retry(A.AM2302, 7)[1])",
        BIT_BANGED,
        BY_CALLBACKS,
        BY_PULSES,
    ],
)
def test_the_advised_device_gives_a_reading(run_with_lcd, reading):
    without = run_with_lcd(reading)
    assert without.text[0] != "23.4"
    assert re.search(r"waits on pin 7 \(program.py:\d+\).* add --device dht22@7", without.printed)
    outcome = run_with_lcd(reading, options="--device dht22@7")
    assert (outcome.status, outcome.text[0], "waits" in outcome.printed) == (0, "23.4", False)


def test_a_file_of_the_programs_own_may_be_called_dht(run_with_lcd, program):
    program("WHOSE = 'Mine'", name="dht.py")
    assert run_with_lcd("import dht; show(dht.WHOSE)").text[0] == "Mine"


@pytest.mark.parametrize(
    "reading",
    [
        "import smbus; now = bytes(smbus.SMBus(1).read_i2c_block_data(0x68, 0, 3))",
        "import machine; now = machine.I2C(0).readfrom_mem(0x68, 0, 3)",
        "import machine; bus, now = machine.SoftI2C(1, 0), bytearray(3)\n"
        "bus.start(); assert bus.write(b'\\xd0\\0') == 2\n"
        "bus.start(); bus.write(b'\\xd1'); bus.readinto(now); bus.stop()",
    ],
)
def test_the_advised_clock_tells_the_time(run_with_lcd, reading):
    pieces = "time.sleep(5)", reading, "show(now[::-1].hex(':'))"
    assert "--device ds3231" in run_with_lcd(*pieces).printed
    assert run_with_lcd(*pieces, options="--device ds3231").text[0] == "12:35:01"


def test_a_wait_for_a_button_is_named_until_it_is_pressed(run_with_lcd):
    body = """
        import gpiozero
        button = gpiozero.DigitalInputDevice(17)
        show("Press")
        while not button.value: time.sleep(1 / 8)
        show("Done")
    """
    assert "--press 17@2s" in run_with_lcd(body, options="--at 9s").printed
    outcome = run_with_lcd(body, options="--press 17@2s")
    assert (outcome.text[0], outcome.printed) == ("Done", "")


@pytest.mark.parametrize(
    ("code", "printed"),
    [
        ("print(PWM(Pin(5), 5000).freq(), reset_cause())", "5000 1"),
        ("u = UART(0, 9600); print(u.write('ab'), u.any(), u.read())", "2 0 None"),
        ("p = Pin(5, Pin.IN); print(time_pulse_us(p, 1), time_pulse_us(p, 0, 9))", "-2 -1"),
        ("SoftI2C(Pin(1), Pin(0)).writeto(0x11, b'')", "ENODEV"),
        ("I2C(0).writeto(0x11, b'')", "EIO"),
        ("import RPi.GPIO as G; G.setmode(11); G.setup(4, 0); G.output(4, 0.5)", "ValueError"),
        ("import RPi.GPIO as G; G.setmode(11); G.setup(4, 0); G.output(4, None)", "ValueError"),
        ("import RPi.GPIO as G; G.setmode(11); G.setup(4, 0); G.output(4, [1])", "RuntimeError"),
        ("import RPi.GPIO as G; G.setmode(11); G.input('4')", "TypeError"),
        (
            "import gpiod; i = gpiod.Chip('0').get_line_info(5); print(i.name, i.used)",
            "GPIO5 False",
        ),
    ],
)
def test_a_stand_in_does_as_its_library_does(run, code, printed):
    assert printed in run("from machine import *", code).printed


def test_a_wait_does_not_hide_that_the_display_was_never_used(run):
    outcome = run("import gpiozero; gpiozero.Button(4).wait_for_press()")
    assert outcome.status == 2 and "did not use the display" in outcome.report["notes"][0]
