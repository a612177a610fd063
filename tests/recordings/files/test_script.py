import codecs
import os
import threading
from pathlib import Path

import pytest

from hd44780_fonts import load_font
from hd44780_parts import CHIPS, find_module
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins import DRIVEN_SHIFT, E2, RS, RW, E
from hd44780_sim.common.units import MS, NS, US
from hd44780_sim.recordings.files.formats.script.playing import script_stimulus
from hd44780_sim.simulation.bus_host import BusHost
from tests.recordings.files import rig
from tests.recordings.files.rig import FONT, MODULE

EXAMPLES = Path(__file__).parents[3] / "examples"


def changes_of(script, module=MODULE, font=FONT):
    return list(script_stimulus(script, module, font).changes)


def strobes(script, module=MODULE, font=FONT):
    changes = changes_of(script, module, font)
    return [changes[index - 1][1] & 0x3FF for index in rig.strobe_falls(changes)]


def rests(script):
    """From each fall of E to the next strobe's address set-up, or to the end."""
    changes = changes_of(script)
    falls = [changes[index][0] for index in rig.strobe_falls(changes)]
    starts = [fall - 270 * NS for fall in falls[1:]] + [changes[-1][0]]
    return [start - fall for fall, start in zip(falls, starts, strict=True)]


def test_a_write_keeps_exactly_to_the_datasheet():
    host = BusHost(MODULE, 4, start=0)
    changes = host.write(1, 0x4B)
    assert [time // NS for time, _ in changes] == [0, 40, 270, 500, 540, 770]
    assert [pins & 0xFFF for _, pins in changes] == [0x14F, 0x54F, 0x14F, 0x1BF, 0x5BF, 0x1BF]
    assert {pins >> DRIVEN_SHIFT for _, pins in changes} == {0xF0}
    assert host.time == 770 * NS + 100 * US


def test_a_read_releases_the_bus_and_holds_e_for_the_read_time():
    host = BusHost(find_module("FDCC1602D"), start=0)
    assert host.read(1) == [(0, 0x3FF), (100 * NS, 0x7FF), (520 * NS, 0x3FF)]


@pytest.mark.parametrize("width", [4, 8])
@pytest.mark.parametrize(
    "module",
    [find_module("16x2", chip=chip, supply=supply) for chip in CHIPS for supply in (3, 5)]
    + [find_module(name) for name in ("FDCC1602D", "BC1604A", "8x1", "8x1-tall", "40x4")],
    ids=lambda module: f"{module.name}-{module.chip.name}-{module.supply}",
)
def test_no_rule_is_broken_even_with_no_rest_between_transfers(module, width):
    script = f"""bus {width}
        init
        read status then 0ns
        data 41 then 0ns
        read status then 0ns
        read status then 1ms
        cmd 80
        read data"""
    report = rig.play(script_stimulus(script, module, FONT), module)
    assert report.findings == [] and report.unchecked == []
    assert (report.reads[-1], report.rows[0][0]) == (0x41, "A")


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("cmd 38 0x0c 1", [0x38, 0x0C, 0x01]),
        ("DATA 0X41*3, 42 * 2 43*0 # 44", [0x141] * 3 + [0x142] * 2),
        ('Text "a#B" "c"*2 # "d"', [RS | code for code in b"a#Bcc"]),
        (r'text "\"\x07then"', [RS | code for code in b'"\x07then']),
        ("text “it's” 'b' „c“", [RS | code for code in b"it'sbc"]),
        ("nibble 3 A", [0x3F, 0xAF]),
        ("bus 4\ncmd 28\nbus 8\ncmd 28", [0x2F, 0x8F, 0x28]),
        ("bus 4 grounded\nnibble 2\nread status", [0x20, RW | 0xF0, RW | 0xF0]),
        ("read data*2 status", [0x3FF, 0x3FF, 0x2FF]),
        ("init", [0x30, 0x30, 0x30, 0x38, 0x08, 0x01, 0x06, 0x0C]),
        (
            "bus 4\ninit",
            [nibble << 4 | 0xF for nibble in (3, 3, 3, 2, 2, 8, 0, 8, 0, 1, 0, 6, 0, 12)],
        ),
    ],
)
def test_steps_make_these_strobes(script, expected):
    assert strobes(script) == expected


def test_text_uses_the_fonts_codes():
    assert strobes('text "Привет"', font=load_font("cyrillic"))[:2] == [RS | 0xA8, RS | ord("p")]


@pytest.mark.parametrize(("name", "function_set"), [("8x1", 0x30), ("8x1-tall", 0x34)])
def test_init_suits_the_glass(name, function_set):
    assert strobes("init", find_module(name))[3] == function_set


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("cmd 00 01 02 03 04\ndata 01", [100 * US, *[4100 * US] * 3, 100 * US, 100 * US]),
        ("nibble 3\nread status", [5 * MS, 100 * US]),
        ("cmd 01*2 then 1ms", [4100 * US, MS]),
        ("data 41 then 1,5 µs\nwait 2 MS", [2 * MS + 1500 * NS]),
        ("data 41 then 0ns\ndata 42 then 1s", [230 * NS, 1000 * MS]),
    ],
)
def test_idle_times(script, expected):
    assert rests(script) == expected


@pytest.mark.parametrize(("first", "start"), [("", 100 * MS), ("# x\npower-on then 3ms", 3 * MS)])
def test_the_first_strobe_waits_for_power_on(first, start):
    assert changes_of(f"{first}\ncmd 38")[1][0] == start


def test_enable_chooses_the_controller_and_init_goes_to_both():
    changes = changes_of("enable 2\ninit\ncmd 80\nenable both\ncmd 80", find_module("40x4"))
    enables = [changes[index - 1][1] & (E | E2) for index in rig.strobe_falls(changes)]
    assert enables == [E | E2] * 8 + [E2, E | E2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("print 1", "'print' is not a step"),
        ("cmd", "needs something"),
        ("cmd 100", "'100' is not a byte"),
        ('data "A"', "use text"),
        ("data 41*x", "decimal count"),
        ("data 41*", "decimal count"),
        ("nibble 10", "not a nibble"),
        ("text Hello", "must be in quotes"),
        ('text "Hello', "no closing quote"),
        (r'text "a\nb"', "no new line"),
        (r'text "\q"', "escapes are"),
        ('text "Ж"', "cyrillic"),
        ("wait", "needs a time"),
        ("wait 5", "not a time"),
        ("wait -1ms", "negative"),
        ("wait 1,000us", "decimals or thousands"),
        ("wait 1ms then 1ms", "takes no 'then'"),
        ("cmd 01 then", "needs a time"),
        ("bus 5", "'bus 4 grounded'"),
        ("read", "needs something"),
        ("read all", "'status' or 'data'"),
        ("init now", "only 'then TIME'"),
        ("power-on", "first step"),
        ("enable 2", "--module 40x4"),
        ("data 41*99999999999", "24 hours"),
        ("data 41*" + "9" * 5000, "24 hours"),
        ("wait 86401s", "24 hours"),
        ("data 41*20000000", "20,000,000 transfers"),
        ("\x1b[2J", r"'\x1b[2j'"),
    ],
    ids=rig.short_id,
)
def test_a_bad_line_is_named_before_any_change_is_made(line, cause):
    with pytest.raises(InputError, match=r"^mine:3: ") as caught:
        script_stimulus(f"init\n\n{line}\n", MODULE, FONT, "mine")
    assert cause in str(caught.value)


def test_two_controllers_may_not_answer_at_once():
    with pytest.raises(InputError, match="both controllers would answer"):
        changes_of("enable both\nread status", find_module("40x4"))


def test_a_long_script_is_played_as_it_is_asked_for():
    stimulus = script_stimulus("data 41*10000000", MODULE, FONT)
    assert len([change for change, _ in zip(stimulus.changes, range(2001), strict=False)]) == 2001
    assert stimulus.progress() == pytest.approx(1e-4, rel=0.01)


SAVED = 'init # démo\ntext "25°" then 200µs\n'


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + SAVED.encode(),
        *(SAVED.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        SAVED.replace("\n", "\r\n").encode() + b"\x1a",
        SAVED.replace("\n", "\r").encode(),
        SAVED.replace(" ", "\t\xa0").replace("\n", "  \n\n").rstrip().encode(),
    ],
    ids=rig.short_id,
)
def test_a_script_as_people_save_it(tmp_path, content):
    assert rig.read(rig.write(tmp_path / "a.LCD", content)).changes == changes_of(SAVED)


def test_a_script_can_come_through_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=["# a\ncmd 38"], daemon=True).start()
    assert rig.read(pipe).changes == changes_of("cmd 38")


@pytest.mark.parametrize(
    ("name", "rows", "errors"),
    [
        ("hello", ["Hello, world!", "HD44780 at 25°C"], []),
        ("scroll", ["⓪ Eight glyphs ⓪", "① of your own  ②"], []),
        ("lost-letter", ["ello, world!", ""], ["busy-write", "slow-oscillator"]),
    ],
)
def test_the_examples(name, rows, errors):
    report = rig.replay(EXAMPLES / f"{name}.lcd")
    assert (rig.rows(report), sorted(rig.rules(report))) == (rows, errors)
