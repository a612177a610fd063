"""What a MicroPython board has besides pins and buses."""

import pytest


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("import utime; print(len(utime.localtime()), type(utime.time()).__name__)", "8 int"),
        ("import time, machine; print(len(time.localtime()))", "8"),
        ("import time; print(len(time.localtime()))", "9"),
        (
            "import machine, logging\n"
            "print(logging.Formatter().formatTime(logging.makeLogRecord({}))[:2])",
            "20",
        ),
        ("from time import *; a = ticks_ms(); sleep_ms(7); print(ticks_diff(ticks_ms(), a))", "7"),
        ("import utime; print(utime.ticks_diff(5, utime.ticks_add(0, -5)))", "10"),
        ("import ustruct, urandom, micropython; print(const(1) + micropython.const(2))", "3"),
        ("import uasyncio as a, time; a.run(a.sleep_ms(900)); print(time.ticks_ms())", "1000"),
        (
            "import machine, time; machine.RTC().datetime((2020, 2, 28, 0, 23, 59, 59, 0))\n"
            "time.sleep(2); print(time.localtime()[:6])",
            "(2020, 2, 29, 0, 0, 1)",
        ),
        ("from machine import Pin; print(Pin(4, Pin.IN, Pin.PULL_UP)(), Pin(5, Pin.IN)())", "1 0"),
    ],
)
def test_its_ways(run, source, printed):
    assert run(source).printed.splitlines()[0] == printed


def test_a_timer_goes_on_after_the_program_and_holds_it_up_meanwhile(run):
    body = """
        import machine, utime
        def tick(timer):
            print("<", end=""); utime.sleep_ms(50); print(">", end="")
        machine.Timer(period=100, callback=tick)
        for _ in range(3):
            utime.sleep_ms(60); print(".", end="")
    """
    assert run(body, options="--at 490ms").printed.startswith(".<>.<>.<>note")


def test_a_periodic_timer_is_an_endless_loop(run):
    outcome = run("import machine; machine.Timer(freq=1, callback=id)")
    assert "Stopped at" in outcome.printed


def test_a_task_may_be_made_before_the_loop_runs(run):
    body = """
        import machine, uasyncio
        async def say(text):
            await uasyncio.sleep_ms(len(text)); print(text)
        uasyncio.create_task(say("first"))
        uasyncio.run(say("second"))
    """
    assert run(body).printed.startswith("first\nsecond\nnote")


def test_a_second_core(run):
    body = """
        import _thread, utime
        lock = _thread.allocate_lock()
        def core(text):
            with lock:
                utime.sleep(5); print(text)
        _thread.start_new_thread(core, ("second",))
        utime.sleep(1)
        core("first")
        print(utime.ticks_ms())
    """
    assert run(body).printed.split()[:3] == ["second", "first", "10100"]


@pytest.mark.parametrize("is_board", [True, False])
def test_its_bytes_are_looser_than_a_pis(run, program, is_board):
    source = "print(b'@' + 'H', bytearray([0x141]), bytearray('i'))"
    program(source, name="its_driver.py")
    outcome = run("import machine" * is_board, "import its_driver", source)
    assert outcome.printed.count("b'@H' bytearray(b'A') bytearray(b'i')") == 2 * is_board
    assert ("TypeError" in outcome.printed) != is_board


@pytest.mark.parametrize("is_board", [True, False])
def test_its_int_reads_a_prefix(run, is_board):
    source = "print(int('0x27'), int(b'-0b11'), int('0o17'), int('010'), int(2.5))"
    outcome = run("import machine" * is_board, source)
    assert outcome.printed.startswith("39 -3 15 10 2") == is_board
    assert ("before 1.25" in "".join(outcome.report["notes"])) == is_board
    assert ("ValueError" in outcome.printed) != is_board


def test_circuitpython_has_the_pins_of_common_boards(run):
    outcome = run("""
        import board, digitalio
        from microcontroller import pin
        names = "GPIO7 GP26_A0 IO38 D53 A5 PA02 P0_13 P16 GPIO_AD_B0_03 L LED_RED BLUE_LED "
        names += "BUTTON_A SDA1 SD_CS NEOPIXEL_POWER VBUS_SENSE DISPLAY UART GPIO99 led"
        print(*(name for name in names.split() if not hasattr(pin, name)))
        print(board.GP26_A0 == pin.GPIO26 != board.GP27)
    """)
    assert outcome.printed.splitlines()[:2] == ["DISPLAY UART GPIO99 led", "True"]


def test_drivers_are_found_in_lib(run, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "its_driver.py").write_text("print('found')")
    for _ in range(2):
        assert run("import its_driver").printed.startswith("found")


def test_a_grove_modules_light_has_its_colour(run):
    outcome = run(r"""
        import machine, time
        bus = machine.I2C(0)
        for register, value in ((0, 0), (8, 0xFF), (4, 1), (3, 2), (2, 3)):
            bus.writeto_mem(0x60, register, chr(value))
        for code in (0x28, 0x0C):
            bus.writeto_mem(0x3E, 0x80, chr(code))
        for letter in "Hi":
            bus.writeto_mem(0x3E, 0x40, letter)
    """)
    assert (outcome.text[0], outcome.report["backlight_colour"]) == ("Hi", [1, 2, 3])


def test_the_programs_folder_is_the_boards_root(run, tmp_path):
    (tmp_path / "old.txt").write_text("old")
    outcome = run("""
        import machine, os
        with open("/old.txt", "a") as file: file.write("+")
        print(open("old.txt").read(), sorted(os.listdir("")), sorted(os.ilistdir("/"))[0])
    """)
    assert outcome.printed.startswith("old+ ['old.txt', 'program.py'] ('old.txt', 32768, 0)")
    assert (tmp_path / "old.txt").read_text() == "old"


@pytest.mark.parametrize(("imported", "printed"), [("machine", "booted"), ("os", "Traceback")])
def test_main_inherits_from_boot_on_a_board(program, run_file, imported, printed):
    program(f"import {imported}\nword = 'booted'", name="boot.py")
    assert run_file(program("print(word)", name="main.py")).printed.startswith(printed)


def test_only_a_board_lets_tabs_and_spaces_mix(run):
    body = "if 1:\n\ta = 'mixed'\n        print(a)"
    assert run("import machine", body).printed.startswith("mixed")
    assert "That is Python 2" in "".join(run(body).report["notes"])


def test_a_folder_runs_the_file_that_a_board_would(program, run_file):
    program("print('other')", name="another.py")
    assert run_file(program("print('main')", name="main.py").parent).printed.startswith("main")
