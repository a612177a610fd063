"""The rest of a program: endless loops, input, imports, Linux's files and commands."""

import io
import re

import pytest

from hd44780_sim.cli.main import main
from hd44780_sim.hosts.python import guard

SCREENS = "lcd.clear(); time.sleep(59); show('Hi'); time.sleep(1)"


def stopped_at(outcome):
    match = re.search(r"Stopped at ([\d.]+) s", outcome.printed)
    return match and float(match[1])


@pytest.mark.parametrize(
    "loop",
    [
        f"while True: {SCREENS}",
        f"while 1:\n try: {SCREENS}\n except KeyboardInterrupt: break",
        f"def work():\n while True: {SCREENS}\n"
        "import signal, threading; threading.Thread(target=work, daemon=True).start()\n"
        "signal.pause()",
        "import gpiozero, signal; show('Hi'); gpiozero.LED(4).blink(9, 9); signal.pause()",
        "show('Hi'); done = False\nwhile not done: pass",
        f"async def work():\n while True: {SCREENS}; await asyncio.sleep(0)\n"
        "import asyncio; asyncio.run(work())",
    ],
)
def test_an_endless_loop_is_stopped_with_something_to_see(run_with_lcd, loop):
    outcome = run_with_lcd(loop)
    assert (outcome.status, outcome.text[0], 600 <= stopped_at(outcome) < 700) == (0, "Hi", True)


def test_a_demonstration_of_a_few_minutes_finishes(run_with_lcd):
    outcome = run_with_lcd("for left in range(200): show(left); time.sleep(1)", "show('Done')")
    assert (outcome.text[0], outcome.report["notes"]) == ("Done", [])


def test_an_endless_loop_waits_for_the_last_press(run_with_lcd):
    body = """
        import gpiozero
        button = gpiozero.Button(4)
        button.when_pressed = lambda: show("Pressed")
        while True: time.sleep(1)
    """
    assert run_with_lcd(body, options="--press 4@4000s").text[0] == "Pressed"


def test_an_idle_loop_waits_for_ever(run_with_lcd):
    outcome = run_with_lcd("show('Hi')\nwhile True: pass")
    assert (outcome.text[0], "waits for ever" in outcome.printed) == ("Hi", True)


def test_a_press_counts_pins_as_the_program_does_and_a_useless_one_is_noted(run):
    body = """
        from RPi import GPIO
        GPIO.setmode(GPIO.BOARD); GPIO.setup(11, GPIO.IN, GPIO.PUD_DOWN)
        print(GPIO.input(11), GPIO.wait_for_edge(11, GPIO.RISING), GPIO.input(11))
    """
    outcome = run(body, options="--press 11@1s --press 13@1s --press select@1s")
    assert outcome.printed.startswith("0 11 1\n")
    assert re.findall(r"never read a button '(\w+)'", outcome.printed) == ["13", "select"]


def test_the_plates_buttons_have_names(run):
    body = """
        import board, time
        from adafruit_character_lcd.character_lcd_rgb_i2c import Character_LCD_RGB_I2C
        lcd = Character_LCD_RGB_I2C(board.I2C(), 16, 2)
        while not lcd.up_button:
            time.sleep(0.1)
        lcd.message = f"Up at {time.monotonic():.0f}"
    """
    outcome = run(body, options="--press Up@3s")
    assert (outcome.text[0], "--press" in outcome.printed) == ("Up at 3", False)


@pytest.mark.parametrize(("error", "row"), [("KeyboardInterrupt", "two"), ("EOFError", "end")])
def test_input_runs_out(run_with_lcd, monkeypatch, error, row):
    monkeypatch.setattr("sys.stdin", io.StringIO("one\ntwo\n"))
    outcome = run_with_lcd(f"try:\n while True: show(input())\nexcept {error}: show('end')")
    assert (outcome.status, outcome.text[0]) == (0, row)
    assert ("more input" in outcome.printed) == (row == "two")


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("adafruit_bme280", "pip install adafruit-circuitpython-bme280"),
        ("paho.mqtt.client", "pip install paho-mqtt"),
        ("I2C_LCD_driver", "put I2C_LCD_driver.py beside it"),
        ("RPIO", "not simulated"),
        ("urllib2", "only Python 2 has"),
        ("nonesuch", "put nonesuch.py beside it"),
    ],
)
def test_a_missing_module_gets_one_line(run, program, capfd, name, advice):
    outcome = run(f"import {name}")
    assert (outcome.status, outcome.rules) == (2, set())
    line, note = outcome.printed.splitlines()
    assert advice in line and "ModuleNotFoundError" in note
    assert main(["run", str(program(f"import {name}"))]) == 2
    assert capfd.readouterr() == ("", line + "\n")


def test_a_module_elsewhere_in_the_project_is_pointed_to(run, program, tmp_path):
    (tmp_path / "drivers").mkdir()
    program("", name="drivers/far.py")
    assert "needs the module 'far'; copy it here from" in run("import far").printed
    program("", name="near.py")
    assert "near.py beside it hides" in run("import near.part").printed


@pytest.mark.parametrize("source", ["print 'Hi'", "xrange(3)", "mode = 0644"])
def test_python_2_is_named(run, source):
    assert "That is Python 2" in "".join(run(source).report["notes"])


@pytest.mark.parametrize(
    "scan",
    [
        "subprocess.check_output(['sudo', '/usr/sbin/i2cdetect', '-y', '1'], text=True)",
        "os.popen('sudo i2cdetect -y 1 | tail -n 8').read()",
        "subprocess.getoutput('/usr/sbin/i2cdetect -y 1')",
    ],
)
def test_i2cdetect_finds_the_display(run, scan, tmp_path, monkeypatch):
    # Should the command not be rewritten, it must still not reach a real sudo.
    monkeypatch.setenv("PATH", f"{tmp_path}:/usr/bin:/bin")
    (tmp_path / "sudo").write_text("#!/bin/sh\nexit 9\n")
    (tmp_path / "sudo").chmod(0o700)
    outcome = run(f"import os, subprocess; print({scan})", options="--address 0x3F")
    assert re.findall(r" (\w\w)\b", outcome.printed.partition("note")[0]) == ["3f"]


def test_a_scan_finds_the_display_where_the_program_expects_it(run):
    assert run("import machine; print(0x20 in machine.I2C(0).scan())").printed[:4] == "True"
    outcome = run("import machine; LCD_ADDR = 0x3F; print(machine.I2C(0).scan())")
    assert outcome.printed.startswith("[63]\n")


def test_a_pi_has_a_model_and_a_temperature(run):
    outcome = run("""
        import os, pathlib
        print(pathlib.Path("/proc/device-tree/model").read_text()[:14])
        print(open("/sys/class/thermal/thermal_zone0/temp").read(), end="")
        print(os.popen("vcgencmd measure_temp").read())
    """)
    assert outcome.printed.splitlines()[:3] == ["Raspberry Pi 4", "45000", "temp=45.0'C"]


@pytest.mark.parametrize("call", ["open({!r}, 'w')", "os.open({!r}, 1)", "io.FileIO({!r}, 'w')"])
def test_real_hardware_cannot_be_opened(run, tmp_path, monkeypatch, call):
    for name in ("/dev/gpiomem", "/dev/spidev0.0", "/dev/gpiochip4", "/sys/class/gpio/export"):
        assert guard.REAL_HARDWARE.match(name)
    (device := tmp_path / "gpiomem").write_text("untouched")
    monkeypatch.setattr(guard, "REAL_HARDWARE", re.compile(re.escape(str(device))))
    outcome = run("import io, os; " + call.format(str(device)))
    assert ("PermissionError" in outcome.printed, device.read_text()) == (True, "untouched")


def test_commands_that_work_pins_are_refused(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "pinctrl").write_text("#!/bin/sh\necho real\n")
    (tmp_path / "pinctrl").chmod(0o700)
    outcome = run("import os; os.system('pinctrl')", options="--trust")
    assert outcome.printed.startswith("pinctrl is not simulated")
