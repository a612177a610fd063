"""Programs that die, leave abruptly or never end, and whose fault the report says that is."""

import json
import subprocess
import sys
import time

import pytest


def notes(outcome):
    return " ".join(outcome.report["notes"])


@pytest.mark.parametrize(
    ("ending", "status", "note"),
    [
        ("os._exit(0)", 0, ""),
        ("os._exit(3)", 2, "with status 3"),
        ("threading.Timer(1, os._exit, [0]).start(); time.sleep(1.5)", 0, ""),
        ("os.execl(sys.executable, 'python', '-c', '')", 0, "replaced itself"),
    ],
)
def test_leaving_the_process_still_gives_the_report(program, examples, ending, status, note):
    start = (examples / "rplcd_hello.py").read_text(encoding="utf-8")
    path = program(start, f"import os, sys, threading, time\ntry: {ending}\nfinally: print('ran')")
    command = [sys.executable, "-m", "hd44780_sim", "run", str(path), "--json"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    report = json.loads(result.stdout)
    assert (result.returncode, report["rows"][0].rstrip()) == (status, "Hello from")
    assert note in " ".join(report["notes"]) and "ran" not in result.stderr.split()


def test_a_callback_that_fails_is_noted_once(run):
    outcome = run("import machine\nmachine.Timer(period=100, callback=lambda _: 1 / 0)")
    assert notes(outcome).count("A callback failed at 200") == 1
    assert notes(outcome).count("ZeroDivisionError (program.py:2)") == 1
    assert outcome.printed.count("Traceback") == 1


@pytest.mark.parametrize(
    ("code", "library"),
    [
        ("import pigpio; pigpio.pi().wave_clear()", "pigpio"),
        ("import lgpio; lgpio.serial_open", "lgpio"),
        ("import RPi.GPIO; RPi.GPIO.nothing", "RPi.GPIO"),
        ("from machine import Counter", "machine"),
        ("import machine; machine.Pin.nothing", "micropython"),
        ("import busio; busio.nothing", "busio"),
        ("import json; json.nothing", None),
        ("from json import nothing", None),
        ("None.nothing", None),
    ],
)
def test_what_a_stand_in_lacks_is_not_laid_at_the_programs_door(run, code, library):
    said = notes(run(code))
    assert f"stand-in for {library}." in said if library else "stand-in" not in said


def test_another_i2c_device_is_said_not_to_be_simulated(run_with_lcd):
    said = notes(run_with_lcd("lcd.bus.read_byte(0x68)"))
    assert "address 0x68. Only the display is simulated" in said


def test_another_spi_chip_gets_no_advice_on_pins_and_no_findings(run):
    outcome = run("""
        import spidev, time
        (spi := spidev.SpiDev()).open(0, 0)
        for value in range(40):
            spi.xfer2([0x40, 0x13, value])
            time.sleep(0.1)
    """)
    assert "only a single 74HC595" in notes(outcome) and outcome.rules == set()


def test_another_chips_spi_that_makes_a_little_sense_is_no_display(run):
    outcome = run("""
        import spidev, time
        (spi := spidev.SpiDev()).open(0, 0)
        for byte in b"Moisture level low" * 3:
            spi.xfer2([byte])
            time.sleep(0.003)
    """)
    assert outcome.status == 2 and "only a single 74HC595" in notes(outcome)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_second_process_is_said_to_have_no_display(run):
    outcome = run("""
        import multiprocessing
        (child := multiprocessing.get_context("fork").Process(target=int)).start()
        child.join()
    """)
    assert "second process" in notes(outcome)


def test_a_program_that_waits_in_real_time_is_stopped_sooner(run_with_lcd, monkeypatch):
    monkeypatch.setattr("hd44780_sim.hosts.python.host._MOST_AWAY", 10**12)
    outcome = run_with_lcd("import select; show('Hi')\nwhile True: select.poll().poll(50)")
    assert (outcome.text[0], "limit of work" in outcome.printed) == ("Hi", True)


def test_a_person_at_the_terminal_may_take_their_time(run_with_lcd, monkeypatch):
    monkeypatch.setattr("hd44780_sim.hosts.python.host._MOST_AWAY", 10**11)
    monkeypatch.setattr("os.isatty", lambda _: True)
    monkeypatch.setattr("builtins.input", lambda: time.sleep(1.5) or "Slow")
    assert run_with_lcd("show(input())").text[0] == "Slow"
