"""Hardware that is not simulated does nothing, and the program goes on to its text."""

import importlib
import socket
import sys

import pytest

from hd44780_sim import Display

USES = "The program uses what is not simulated: "


@pytest.mark.parametrize(
    ("source", "row", "named"),
    [
        (
            "import neopixel; strip = neopixel.NeoPixel(4, 8); strip[0] = 1, 2, 3; show('lit')",
            "lit",
            "neopixel",
        ),
        (
            "import onewire, ds18x20; bus = ds18x20.DS18X20(0)\n"
            "for rom in bus.scan(): show(f'{bus.read_temp(rom) + 0.5:.1f} C')",
            "0.5 C",
            "ds18x20",
        ),
        (
            "import microcontroller as m, machine; m.nvm[0] = 7; machine.freq(9)\n"
            "show(f'{m.nvm[0]} {m.nvm[1]} {machine.freq()} {m.cpu.temperature}')",
            "7 255 9 0",
            "microcontroller.cpu",
        ),
        (
            "import espnow; who, text = espnow.ESPNow().recv(); show(text or 'none')",
            "none",
            "espnow",
        ),
        ("from umqtt.simple import MQTTClient as C; C('a').connect(); show('up')", "up", "umqtt"),
        ("from machine import TouchPad; show(TouchPad(4).read())", "0", "machine.TouchPad"),
        ("import glob; show(glob.glob('/sys/bus/w1/devices/absent*'))", "[]", "1-Wire"),
        (
            "import network; wlan = network.WLAN(network.STA_IF); wlan.connect('a', 'b')\n"
            "if wlan.isconnected() and wlan.status() == 3: show(wlan.ifconfig()[0])",
            "192.0.2.2",
            "the network",
        ),
        (
            "import urequests\ntry: urequests.get('x')\nexcept OSError: show('offline')",
            "offline",
            "the network",
        ),
    ],
)
def test_the_program_goes_on_and_a_note_names_the_line(run_with_lcd, source, row, named):
    outcome = run_with_lcd(source)
    assert (outcome.status, outcome.text[0]) == (0, row)
    assert f"{USES}{named} (program.py:" in "".join(outcome.report["notes"])


def test_time_passes_in_a_loop_that_only_reads_one(run):
    outcome = run("""
        import rotaryio, time
        knob, start = rotaryio.IncrementalEncoder(1, 2), time.monotonic()
        for _ in range(1000): place = knob.position
        print(time.monotonic() - start > 0.004)
    """)
    assert outcome.printed.startswith("True")


def test_an_import_alone_earns_no_note_and_is_forgotten(run_with_lcd):
    assert USES not in run_with_lcd("import rp2, network; show('Hi')").printed
    assert "rp2" not in sys.modules


def test_the_programs_own_module_comes_first(run, program):
    program("NAME = 'mine'", name="neopixel.py")
    program("NAME = 'too'", name="storage.py")
    printed = run("import neopixel as n, storage; print(n.NAME, storage.NAME); n.Strip").printed
    assert printed.startswith("mine too") and "stand-in" not in printed


def test_a_board_reaches_no_server_and_gets_no_visitor(run_with_lcd):
    with socket.create_server(("127.0.0.1", 0)) as ours:
        outcome = run_with_lcd(f"""
            import machine, socket
            try: socket.socket().connect({ours.getsockname()})
            except OSError: show("offline")
            server = socket.socket()
            server.bind({ours.getsockname()}); server.listen(1); server.accept()
        """)
    assert (outcome.status, outcome.text[0]) == (0, "offline")
    assert "waits for ever" in "".join(outcome.report["notes"])


def test_a_boards_other_tasks_go_on_while_it_serves(run_with_lcd):
    outcome = run_with_lcd("""
        import network, uasyncio as asyncio
        async def later(): await asyncio.sleep(5); show("later")
        async def main():
            task = asyncio.create_task(later())
            await (await asyncio.start_server(None, "127.0.0.1", 80)).wait_closed()
        asyncio.run(main())
    """)
    assert (outcome.status, outcome.text[0]) == (0, "later")


def test_a_tests_own_module_is_left_alone(program, monkeypatch):
    monkeypatch.syspath_prepend(program("KEYS = 12", name="keypad.py").parent)
    try:
        mine = importlib.import_module("keypad")
        with Display().attached():
            assert importlib.import_module("keypad") is mine
    finally:
        del sys.modules["keypad"]
