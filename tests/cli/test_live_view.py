"""The display in a terminal while the program runs."""

import os
import re
import select
import signal
import subprocess
import sys

import pytest

pty = pytest.importorskip("pty")

PICTURE = re.compile(r"\x1b7((?:\x1b\[\d+;1H[^\x1b]*\x1b\[K)+)\x1b8")


def test_the_picture_follows_the_program_and_the_terminal_is_given_back(program):
    path = program("""
        import time
        from RPLCD.i2c import CharLCD
        lcd = CharLCD("PCF8574", 0x27, cols=16, rows=2)
        lcd.write_string("first")
        print("said")
        input()
        lcd.write_string(" second")
        while True:
            time.sleep(0.01)
    """)
    ours, theirs = pty.openpty()
    # Too narrow for dots, so that the picture is text which a test can read.
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "30"}
    command = [sys.executable, "-m", "hd44780_sim", "run", str(path)]
    seen = ""

    def read_until(text):
        nonlocal seen
        while text not in seen:
            assert select.select([ours], [], [], 60)[0], seen
            seen += os.read(ours, 1 << 16).decode()

    with subprocess.Popen(command, stdin=theirs, stdout=theirs, env=environment) as process:
        try:
            read_until("|first   ")
            os.write(ours, b"\n")
            read_until("|first second")
            process.send_signal(signal.SIGINT)
            read_until("|first second    |\r\n")
            assert process.wait(60) == 0
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)

    assert "said\r\n" in seen
    assert "\x1b[22;1H|first second    |" in PICTURE.findall(seen)[-1]
    assert seen.index("\x1b[1;20r") < seen.index("|first") < seen.rindex("\x1b[r")
