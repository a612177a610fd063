"""How a run ends, what its findings cite, and what it leaves behind."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

HELLO = 'start(); print("Hello, world!");'
SPELLING = 'for (int n = 0; n < 16; n++) send(RS, "Temperature:21.5"[n])'
HASTY = 'start();\nsend(0, 0x01);\nsend(RS, 42); _delay_ms(3); print("Hello, world!");'


@pytest.mark.parametrize(
    ("flags", "place"),
    [
        (["-gdwarf-2"], "send (lcd.h:28), called from main (main.c:4)."),
        (["-gdwarf-4", "-flto"], "send (lcd.h:28), called from main (main.c:4)."),
        (["-gstabs"], "send (lcd.h:28), called from main (main.c:4)."),
        ([], "nibble, called from send, called from main."),
    ],
)
def test_a_finding_names_its_place(run_c, flags, place):
    finding = run_c(HASTY, flags=flags).report["findings"][0]
    assert finding["rule"] == "busy-write" and finding["message"].endswith(place)


def test_a_hex_file_has_the_same_findings_without_places(build, as_hex, run_file):
    elf = build(HASTY)
    with_places, without = run_file(elf), run_file(as_hex(elf))
    assert (without.status, without.text) == (1, with_places.text)
    assert [each["message"] for each in without.report["findings"]] == [
        each["message"].partition(" It came from")[0] for each in with_places.report["findings"]
    ]


def test_at_stops_it(run_c):
    counting = "start(); for (int n = 0;; n++) { send(0, 0x80); number(n); _delay_ms(100); }"
    outcome = run_c(counting, options="--at 1s")
    assert outcome.text[0] == "8" and "Stopped" not in outcome.printed


def test_without_at_it_stops_on_a_whole_picture(run_c):
    redrawing = f"send(0, 0x01); _delay_ms(3); {SPELLING}, _delay_ms(9);"
    outcome = run_c(f"start(); _delay_ms(4800); for (;;) {{ {redrawing} _delay_ms(100); }}")
    assert outcome.text[0] == "Temperature:21.5" and "Stopped at 5.1" in outcome.printed


def test_a_picture_that_is_never_still_is_caught_whole(run_c):
    redrawing = f"{SPELLING}, _delay_ms(5); _delay_ms(7);"
    outcome = run_c(f"start(); for (;;) {{ send(0, 0x01); _delay_ms(20); {redrawing} }}")
    assert outcome.text[0] == "Temperature:21.5" and "Stopped at 5" in outcome.printed


def test_firmware_for_a_slower_clock_is_not_simply_blamed(build, run_file):
    elf = build(HELLO, hz=8_000_000)
    assert "taken to run at 16 MHz" in run_file(elf).printed
    assert "taken to run" not in run_file(elf, "--clock", "16MHz").printed
    assert run_file(elf, "--clock", "8MHz").rules == set()


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        (
            "DDRB = 32; for (;;) PORTB ^= 32, _delay_ms(99);",
            "--at 0.4s",
            "did not use the display in 400 ms",
        ),
        ("return 0;", "", "did not use the display"),
        (HELLO, "--at 10ms", "starts 65 ms after power-on"),
        (HELLO, "--at=-1s", "cannot be negative"),
        (HELLO, "--clock 16", "write it like 8MHz"),
        (HELLO, "--pins rs=8,e=8", "rs and e are both on"),
        (HELLO, "--pins rs=8 --address 27", "one or the other"),
        (HELLO, "--libraries .", "is for a sketch"),
        (HELLO, "other.c", "give one sketch"),
    ],
)
def test_one_clear_message(run_c, body, options, message):
    outcome = run_c(body, options=options)
    assert outcome.status == 2
    assert message in outcome.printed.splitlines()[-1]


def test_a_driver_that_leans_on_the_boards_start_up_time(run_c):
    outcome = run_c(f"nibble(0, 3); {HELLO}")
    assert outcome.rules == set() and "fuses hold the processor back" in outcome.printed
    assert "fuses" not in run_c(HELLO).printed


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="it looks in /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_is_left(build, number, tmp_path):
    elf = build(f"{HELLO} _delay_ms(30); UCSR0B = _BV(TXEN0); UDR0 = 10; for (;;) PORTC = PINC;")
    command = [sys.executable, "-m", "hd44780_sim", "run", elf, "--at", "1000s"]
    command += ["--png", tmp_path / "out.png"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"Serial:\n" in iter(process.stderr.readline, b"")
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        assert len(children) == 1
        os.kill(process.pid, number)
        out, err = process.communicate(timeout=60)
    deadline = time.monotonic() + 30
    while is_running(children[0]):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    if number == signal.SIGINT:
        assert b"Hello, world!" in out and b"Interrupted at" in err
    if number != signal.SIGKILL:
        assert not list(tmp_path.glob(".out*"))


def test_firmware_for_a_bigger_module_is_not_blamed(run_c):
    outcome = run_c(f'{HELLO} send(0, 0x94); print("Row 3");')
    assert outcome.rules == {"module-size"}
    assert "--module 20x4" in outcome.report["findings"][0]["message"]


def test_a_run_that_ends_before_the_start_up_gives_no_hint(run_c):
    pins = "--pins rs=8,e=9,d4=4,d5=5,d6=6,d7=7"
    outcome = run_c(f"DDRB = RS | E; _delay_ms(900); {HELLO}", options=f"--at 0.3s {pins}")
    assert not outcome.rules and "sent nothing so far" in outcome.printed
