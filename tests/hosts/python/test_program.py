"""How a program starts, ends and is stopped, and what it leaves behind."""

import json
import signal
import subprocess
import sys
import threading
import time
from datetime import datetime

import pytest

from hd44780_sim import Display
from hd44780_sim.common.events import Transfer

COUNTING = """
    def count():
        for second in range(10**9):
            show(second)
            time.sleep(1)
"""


def test_it_runs_as_python_would_run_it(program, run_file):
    program("calls = []", name="helper.py")
    path = program("""
        import sys, threading, helper, __main__
        helper.calls.append(1)
        assert __main__.__file__ == __file__
        assert threading.current_thread() is threading.main_thread()
        if __name__ == "__main__":
            print(sys.argv[1:], helper.calls)
    """)
    for _ in range(2):
        outcome = run_file(path, "--", "--json", "two words")
        assert outcome.printed.startswith("['--json', 'two words'] [1]\n")
        assert outcome.status == 2 and "did not use the display" in outcome.printed
        assert outcome.rules == set()


@pytest.mark.parametrize(
    "loop",
    [
        "count()",
        "try: count()\nexcept KeyboardInterrupt: pass\nfinally: lcd.clear()",
        "try: count()\nexcept: lcd.clear(); raise SystemExit(3)",
        "while True:\n try: count()\n except: lcd.clear()",
        "import threading; threading.Thread(target=count).start()",
        "import signal, threading\nthreading.Thread(target=count, daemon=True).start()\n"
        "signal.signal(signal.SIGINT, lambda *_: lcd.clear())\nsignal.pause()",
    ],
)
def test_at_reports_the_display_as_it_stood(run_with_lcd, loop):
    outcome = run_with_lcd(COUNTING, loop, options="--at 7.9s")
    assert (outcome.status, outcome.text[0], outcome.printed) == (0, "7", "")


@pytest.mark.parametrize(
    "loop",
    [
        "while True: lcd.command(0x06)",
        "while True: pass",
        "import select\nwhile time.time(): select.poll().poll(50)",
        "while True:\n try:\n  while True: pass\n except: pass",
    ],
)
def test_at_ends_a_loop_that_never_sleeps(run_with_lcd, loop):
    outcome = run_with_lcd("show('Hi')", loop, options="--at 400ms")
    assert (outcome.status, outcome.text[0]) == (0, "Hi")


def test_a_stopped_program_may_still_tidy_up(run_with_lcd, tmp_path):
    body = f"""
        import atexit
        atexit.register(print, "hook")
        with open({str(tmp_path / "log")!r}, "w") as log:
            log.write("kept")
            count()
    """
    assert run_with_lcd(COUNTING, body, options="--at 2s").printed == "hook\n"
    assert (tmp_path / "log").read_text() == "kept"


def test_at_before_the_program_starts(run_with_lcd):
    outcome = run_with_lcd("print('started')", options="--at 50ms")
    assert (outcome.status, outcome.text, "started" in outcome.printed) == (2, ["", ""], False)


@pytest.mark.parametrize(
    ("wait", "note"),
    [
        ("import signal; signal.pause()", "waits for ever"),
        ("import threading; threading.Event().wait()", "waits for ever"),
        ("for _ in range(99): time.sleep(9999)", "with no new screen"),
    ],
)
def test_a_program_that_would_never_end_is_stopped_with_a_note(run_with_lcd, wait, note):
    outcome = run_with_lcd("show('Hi')", wait)
    assert (outcome.status, outcome.text[0], note in outcome.printed) == (0, "Hi", True)


def test_the_example_counts_up(run_file, examples):
    outcome = run_file(examples / "smbus_uptime.py", "--at", "125.5s")
    assert (outcome.text, outcome.rules) == (["Up for", "2 min 05 s"], set())


def test_an_exception_is_shown_as_the_programs_own(run_with_lcd):
    outcome = run_with_lcd("show('Hi')", "lcd.bus.write_byte(0x11, 0)")
    assert (outcome.status, outcome.text[0]) == (2, "Hi")
    assert outcome.printed.startswith("Traceback (most recent call last):\n")
    assert outcome.printed.count("File ") == 1
    assert 'program.py", line 10, in <module>\n    lcd.bus.write_byte(0x11, 0)' in outcome.printed


@pytest.mark.parametrize(
    ("ending", "status", "printed"),
    [
        ("sys.exit()", 0, ""),
        ("sys.exit(0)", 0, ""),
        ("sys.exit(3)", 2, "exited with status 3"),
        ("sys.exit('no sensor')", 2, "no sensor"),
    ],
)
def test_sys_exit(run_with_lcd, ending, status, printed):
    outcome = run_with_lcd("import sys; show('Hi')", ending, "lcd.clear()")
    assert (outcome.status, outcome.text[0], printed in outcome.printed) == (status, "Hi", True)


def test_prints_do_not_spoil_the_json(run):
    outcome = run("import os; print('one'); os.write(1, b'two\\n'); os.system('echo three')")
    assert outcome.report["version"] == 1
    assert outcome.printed.split()[:3] == ["one", "two", "three"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot read"),
        (b"", "is empty"),
        ("print(1)".encode("utf-16"), "save it as UTF-8"),
        (b"\nprint 'old'", "line 2\n    print"),
    ],
)
def test_unusable_programs(run_file, tmp_path, content, message):
    if content is not None:
        (tmp_path / "p.py").write_bytes(content)
    outcome = run_file(tmp_path / "p.py")
    assert (outcome.status, message in outcome.printed) == (2, True)
    assert "p.py" in outcome.printed
    assert "Traceback" not in outcome.printed


def test_a_program_saved_on_windows(run_file, tmp_path, examples):
    text = (examples / "rplcd_hello.py").read_text(encoding="utf-8")
    (tmp_path / "p.py").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert run_file(tmp_path / "p.py").text[0] == "Hello from"


def test_pictures_land_where_asked_though_the_program_changes_folder(
    run_with_lcd, tmp_path, monkeypatch
):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path)
    run_with_lcd("import os; os.chdir('inner'); show('Hi')", options="--png a.png --gif a.gif")
    assert (tmp_path / "a.png").read_bytes()[1:4] == b"PNG"
    assert (tmp_path / "a.gif").read_bytes()[:3] == b"GIF"


def test_the_interpreter_is_left_as_it_was(run_with_lcd):
    def state():
        names = ("__main__", "smbus", "RPi", "board")
        return (
            *(time.sleep, time.time, datetime, threading.Lock, threading.Thread.start),
            *(signal.getsignal(signal.SIGINT), sys.argv, list(sys.path), list(sys.meta_path)),
            *map(sys.modules.get, names),
        )

    before = state()
    assert run_with_lcd("while True: time.sleep(1)", options="--at 2s").status == 0
    assert state() == before


def test_a_driver_that_already_holds_a_real_library_gets_the_stand_in(run, monkeypatch):
    real, early = type(sys)("spidev"), type(sys)("early_driver")
    early.spidev, early.SpiDev = real, type("SpiDev", (), {})
    real.SpiDev = early.SpiDev
    monkeypatch.setitem(sys.modules, "spidev", real)
    monkeypatch.setitem(sys.modules, "early_driver", early)
    outcome = run("""
        import early_driver, spidev
        assert early_driver.SpiDev is spidev.SpiDev is early_driver.spidev.SpiDev
        print(spidev.SpiDev().mode)
    """)
    assert outcome.printed.startswith("0")
    assert (early.spidev, early.SpiDev) == (sys.modules["spidev"], real.SpiDev)


def test_other_hardware_libraries_are_refused(run):
    assert "hardware that is not simulated" in run("import adafruit_blinka").printed


def command(path, *options):
    return [sys.executable, "-m", "hd44780_sim", "run", str(path), "--json", *options]


@pytest.mark.parametrize(
    "loop",
    [
        "while True:\n try: time.sleep(0.01); print('.')\n except: lcd.clear()",
        "input()",
        "import asyncio; asyncio.run(asyncio.to_thread(time.sleep, 999))",
    ],
)
def test_ctrl_c_still_gives_the_report_and_the_process_ends(program, examples, loop):
    start = (examples / "rplcd_hello.py").read_text(encoding="utf-8")
    path = program(start, "import time; print('ready', flush=True)", loop)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command(path, "--realtime"), text=True, **pipes) as process:
        try:
            assert process.stderr.readline() == "ready\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
        report = json.loads(process.stdout.read())
    assert report["rows"][0].rstrip() == "Hello from"
    assert report["notes"][0].startswith("Interrupted at")


def test_the_real_libraries_are_not_needed(program):
    """Without `site`, nothing that is installed can be imported but this project."""
    path = program("""
        import smbus, smbus2, RPi.GPIO, board, busio, digitalio, micropython
        print(board.I2C().scan())
    """)
    roots = [
        f"{sys.modules[f'hd44780_{name}'].__path__[0]}/.." for name in ("sim", "parts", "fonts")
    ]
    python, *rest = command(path)
    result = subprocess.run(
        [python, "-S", *rest], env={"PYTHONPATH": ":".join(roots)}, capture_output=True, text=True
    )
    assert (result.returncode, result.stderr.split()[0]) == (2, "[39]")


def test_each_transfer_has_the_lines_that_sent_it(program):
    path = program("""
        from RPLCD.i2c import CharLCD
        def show(text):
            CharLCD("PCF8574", 0x27).write_string(text)
        show("Hi")
    """)
    lcd, transfers = Display(), []
    lcd._simulation.events.subscribe(Transfer, transfers.append)
    lcd.run(path)
    assert transfers[-1].place == "show (program.py:4), called from <module> (program.py:5)"


@pytest.mark.parametrize(
    ("name", "use"),
    [
        ("own.py", "import own"),
        ("own.txt", "open('own.txt')"),
        ("own.txt", "os.system('wc own.txt')"),
    ],
)
def test_no_output_replaces_what_the_program_reads(run_with_lcd, tmp_path, monkeypatch, name, use):
    (tmp_path / name).write_text("# mine")
    monkeypatch.chdir(tmp_path)
    outcome = run_with_lcd("import os", use, "os.chdir('..')", options=f"--html {name}")
    assert (outcome.status, "is an input" in outcome.printed) == (2, True)
    assert (tmp_path / name).read_text() == "# mine"


def test_its_own_module_comes_before_one_that_we_have_loaded(run_with_lcd, program):
    import textwrap

    program("WHOSE = 'Mine'", name="textwrap.py")
    assert run_with_lcd("import textwrap; show(textwrap.WHOSE)").text[0] == "Mine"
    assert sys.modules["textwrap"] is textwrap
