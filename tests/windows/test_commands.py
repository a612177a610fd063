"""Each command that is promised on Windows, as a process. `make test-windows` runs them there."""

import json
import struct
import subprocess
import sys

import pytest
from PIL import Image

from hd44780_sim.common.units import SECOND, US
from tests.recordings.files import rig


@pytest.fixture
def hd44780(tmp_path):
    """It runs in a folder with a space and an accent in its name."""
    (folder := tmp_path / "Mes données").mkdir()

    def run(*words, status=0, piped=b""):
        command = [sys.executable, "-m", "hd44780_sim", *map(str, words)]
        result = subprocess.run(command, cwd=folder, input=piped, capture_output=True, timeout=200)
        assert result.returncode == status, result.stderr.decode(errors="replace")
        return (result.stdout if status != 2 else result.stderr).decode()

    run.folder = folder
    return run


def rows(printed):
    return [row.rstrip() for row in json.loads(printed)["rows"]]


def test_show_keeps_its_text_through_a_pipe(hd44780):
    assert "|Привет          |" in hd44780("show", "Привет", "--font", "cyrillic")


def test_a_script_and_every_output(hd44780, examples):
    outputs = [
        word for kind in ("png", "gif", "html", "vcd") for word in (f"--{kind}", f"a.{kind}")
    ]
    expected = ["Hello, world!", "HD44780 at 25°C"]
    for _ in range(2):  # the second time, each file is replaced
        assert rows(hd44780("replay", examples / "hello.lcd", "--json", *outputs)) == expected
    assert rows(hd44780("replay", "a.vcd", "--json")) == expected
    assert (hd44780.folder / "a.html").read_text("utf-8").rstrip().endswith("</html>")
    for kind in ("png", "gif"):
        with Image.open(hd44780.folder / f"a.{kind}") as picture:
            assert picture.width > 80


@pytest.mark.parametrize("name", ["hd44780-blink.sr", "hd44780-reset-init-hello.sr"])
def test_a_real_capture(hd44780, shared, name):
    assert "hello" in hd44780("replay", shared / "captures" / name).lower()


def test_an_i2c_capture(hd44780, shared):
    assert "PCF8574" in hd44780("replay", shared / "troubles/unnamed-i2c.sr", "--json")


def test_times_beyond_32_bits_keep_their_place_in_a_trace(hd44780):
    script = b'bus 4\ninit\nwait 100ms\ntext "Hi"'
    hd44780("replay", "-", "--vcd", "a.vcd", piped=script)
    assert rows(hd44780("replay", "a.vcd", "--json", "--at", "200ms")) == ["", ""]
    assert rows(hd44780("replay", "a.vcd", "--json", "--at", "250ms")) == ["Hi", ""]


def test_raw_samples_on_standard_input_keep_every_byte(hd44780):
    """Ctrl-Z is among them, which ends a text stream on Windows."""
    pins = "rs=D0,rw=D1,e=D2,d4=D3,d5=D4,d6=D5,d7=D6"
    samples = b"\x1a\x0a\x1a\x00" + rig.sr_members(rig.traffic())[1]
    options = ["--json", "--sample-rate", "500kHz", "--pins", pins]
    assert rows(hd44780("replay", "-", *options, piped=samples)) == rig.HELLO_ROWS


def test_verilog(hd44780):
    hd44780("verilog", "-o", "lcd.v")
    assert "module hd44780" in (hd44780.folder / "lcd.v").read_text("ascii")


def test_a_python_program(hd44780, examples):
    printed = hd44780("run", examples / "smbus_uptime.py", "--at", "5s", "--json")
    assert rows(printed) == ["Up for", "0 min 04 s"]


def test_a_python_program_that_never_sleeps_is_stopped(hd44780, examples):
    source = (examples / "smbus_uptime.py").read_text("utf-8")
    source = source.replace("while True:", "while True: pass\n    while True:")
    (hd44780.folder / "spin.py").write_text(source, "utf-8")
    assert json.loads(hd44780("run", "spin.py", "--json"))["display_on"]


def firmware(changes):
    """An Uno's, in Intel HEX: it puts each change on port D, with RS on bit 2 and E on bit 3."""

    def load(register, value):
        return 0xE000 | value >> 4 << 8 | register - 16 << 4 | value & 15

    def port(address, value):
        return [load(16, value), 0xB900 | address]  # out address, r16

    words, before = port(0x0A, 0xFF), 0
    for time, pins in changes:
        rs, _, e, *_ = rig.bits(pins, rig.FOUR)
        turns = (time - before) * 4_000_000 // SECOND + 1  # of four cycles, at 16 MHz
        words += [load(24, turns & 0xFF), load(25, turns >> 8), 0x9701, 0xF7F1]  # sbiw, brne
        words += port(0x0B, pins & 0xF0 | rs << 2 | e << 3)
        before = time
    code = struct.pack(f"<{len(words) + 1}H", *words, 0xCFFF)  # and then a jump to itself
    records = [(at, 0, code[at : at + 16]) for at in range(0, len(code), 16)] + [(0, 1, b"")]
    bodies = [struct.pack(">BHB", len(data), at, kind) + data for at, kind, data in records]
    return "".join(f":{body.hex()}{-sum(body) & 0xFF:02x}\r\n".upper() for body in bodies)


def test_firmware(hd44780):
    pauses = [(n * 16_000 * US, 0) for n in range(4)]  # no one wait may pass 16 ms
    changes = pauses + [(time + pauses[-1][0], pins) for time, pins in rig.traffic()]
    rig.write(hd44780.folder / "a.hex", firmware(changes))
    assert rows(hd44780("run", "a.hex", "--at", "200ms", "--json")) == rig.HELLO_ROWS


if sys.platform == "win32":

    def test_an_hdl_driver_is_sent_to_wsl(hd44780, examples):
        assert "WSL" in hd44780("run", examples / "hdl/hello.v", status=2)
