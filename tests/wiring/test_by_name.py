"""Recognising channels by name, and --pins."""

import re
import shlex
from types import SimpleNamespace

import pytest

from hd44780_parts import find_module
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins import E2, RW, E
from hd44780_sim.common.recording import Channel
from hd44780_sim.wiring.by_name import Names
from tests.recordings.files import rig

DATA = "D4,D5,D6,D7"
DEFAULTS = ",".join(f"D{bit}" for bit in range(8))


def recording(names):
    """From `scope.name[7:4]=net,...`. A channel's net is its own unless one is given."""
    channels = []
    for number, entry in enumerate(names.split(",")):
        path, left, right, net = re.fullmatch(
            r"(.*?)(?:\[(\d+):(\d+)\])?(?:=(.*))?", entry
        ).groups()
        *scope, name = path.split(".")
        indices = left and range(int(left), int(right) - 1, -1)
        channels.append(Channel(name, net or str(number), tuple(scope), indices))
    return SimpleNamespace(source="a", channels=channels, notes=[])


def find_pinout(file, pins):
    return Names(file.source, file.channels, pins).choose(file.notes)


def found(names, pins=None):
    return {pin: str(line) for pin, line in find_pinout(recording(names), pins).items() if line}


def message(names, pins=None):
    with pytest.raises(InputError) as caught:
        found(names, pins)
    return str(caught.value)


@pytest.mark.parametrize(
    "names",
    [
        "RS,RW,E,D4,D5,D6,D7",
        "rs,r/w,en,db4,db5,db6,db7",
        "lcd_rs,lcd_rw,lcd_e,lcd_d4,lcd_d5,lcd_d6,lcd_d7",
        "LCD RS,LCD R/~W,LCD Enable,LCD DB 4,LCD DB 5,LCD DB 6,LCD DB 7",
        "LCDRS,LCDRnW,LCDEN,LCDDATA4,LCDDATA5,LCDDATA6,LCDDATA7",
        "lcdRs,lcdRw,lcdEnable,lcdData4,lcdData5,lcdData6,lcdData7",
        "o_lcd_rs,o_lcd_rw,o_lcd_e,io_lcd_db[4],io_lcd_db[5],io_lcd_db[6],io_lcd_db[7]",
        "disp_rs_o,disp_rw_o,disp_en_o,disp_d_4,disp_d_5,disp_d_6,disp_d_7",
        "D0 (RS),D1 (RW),D2 (E),D3 (DB4),D4 (DB5),D5 (DB6),D6 (DB7)",
        "RS PB0,RW PB1,E PB2,D4 PD0,D5 PD1,D6 PD2,D7 PD3",
        "RS,RW,E,DB4,DB5,DB6,DB7,clk_en,tx_data[7:0],D0,D1,D2,D3",
        "lcd_rs,lcd_rw,lcd_e,lcd_d4,lcd_d5,lcd_d6,lcd_d7,enable,data[7:0],lcd_e_next",
    ],
)
def test_usual_names(names):
    assert found(names) == dict(zip(map(str.lower, rig.FOUR), names.split(","), strict=False))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("rs,e,lcd_db[7:4]", {"d4": "lcd_db[4]", "d7": "lcd_db[7]", "d0": None}),
        ("rs,e,data[3:0]", {"d4": "data[0]", "d7": "data[3]"}),
        ("rs,e,d[7:0]", {"d0": "d[0]", "d7": "d[7]"}),
        (f"RS,E,{DEFAULTS}", {"d0": "D0", "d7": "D7"}),
        (f"RS,E1,E2,{DATA}", {"e": "E1", "e2": "E2"}),
        ("SDA,SCL,D2,D3", {"sda": "SDA", "scl": "SCL", "d2": None}),
        ("tb.i2c_sda,tb.i2c_scl,tb.u.sda_o,tb.u.scl_o", {"sda": "tb.i2c_sda"}),
        ("tb.rs,tb.e,tb.db[7:0],tb.u.rs,tb.u.e,tb.u.db[7:0]", {"rs": "tb.rs", "d0": "tb.db[0]"}),
        ("a.rs=1,a.e=2,a.db[7:0]=3,b.rs=1,b.e=2,b.db[7:0]=3", {"rs": "a.rs"}),
        ("rs,e,db_i[7:0],db_o[7:0],db_oe", {"d0": "db_i[0]", "oe": None}),
        ("rs,e,data_in[7:0],data_out[7:0],data_oe", {"d0": "data_out[0]", "oe": "data_oe"}),
        ("a.rs,a.e,b.db[7:4]", {"rs": "a.rs", "d4": "b.db[4]"}),
    ],
)
def test_buses_and_scopes(names, expected):
    assert {pin: found(names).get(pin) for pin in expected} == expected


@pytest.mark.parametrize(
    ("names", "note"),
    [
        (f"RS,E,{DATA}", None),
        ("RS,E,D0,D1,D2,D3", "d4=D0,d5=D1,d6=D2,d7=D3"),
        (f"RS,E,D2,D3,{DATA}", "d4=D4"),
        (f"SDA,SCL,RS,E,{DATA}", "rs=RS"),
        ("rs,e,data_in[7:0],data_out[7:0]", "db=data_out"),
    ],
)
def test_a_choice_is_never_silent(names, note):
    find_pinout(file := recording(names), None)
    assert [note in text for text in file.notes] == [True] * bool(note)


@pytest.mark.parametrize(
    "names",
    [
        f"RS,E,EN,{DATA}",
        "rs,e,db[7:0],data[7:0]",
        "a.rs,a.e,a.db[7:4],b.rs,b.e,b.db[7:4]",
        "lcd1_rs,lcd1_e,lcd1_db[7:4],lcd2_rs,lcd2_e,lcd2_db[7:4]",
    ],
)
def test_each_offer_for_ambiguous_names_works_as_typed(names):
    offers = [shlex.split(line)[1] for line in message(names).splitlines() if "--pins" in line]
    first, second = (found(names, offer) for offer in offers)
    assert first != second


def test_unknown_names_are_listed_with_the_option_to_type():
    text = message(DEFAULTS)
    assert "D0, D1, D2, D3, D4, D5, D6, D7." in text
    assert "--pins rs=CHANNEL,e=CHANNEL,d4=CHANNEL,d5=CHANNEL,d6=CHANNEL,d7=CHANNEL" in text
    assert "--pins rs=RS,e=CHANNEL,d4=D4" in message(f"RS,strobe,clk_en,{DATA}")
    assert "\x1b" not in message("\x1b[2J,b")


@pytest.mark.parametrize(
    ("names", "pins", "expected"),
    [
        (DEFAULTS, "rs=D0,e=D1,d4=D2,d5=D3,d6=D4,d7=D5", "D0 D1 D2 D3 D4 D5"),
        (DEFAULTS, " RS = d1, EN=0 ,", "D1 D0 D4 D5 D6 D7"),
        (f"Channel 0,Channel 1,{DATA}", "rs=channel1,e=Channel 0", "Channel 1 Channel 0 D4"),
        ("t.port[7:0]", "rs=port[0],e=t.port[1],db=port[5:2]", "t.port[0] t.port[1] t.port[2]"),
        ("rs,e,p[7:0]", "db=p[0:3]", "rs e p[3] p[2] p[1] p[0]"),
        (f"RS,RW,E,{DATA}", "rw=none", "RS E D4"),
        (f"RS,E1,E2,{DATA}", "e=E2", "RS E2 D4"),
        ("a.rs,a.e,a.db[7:4],b.rs,b.e,b.db[7:4]", "e=b.e", "b.rs b.e b.db[4]"),
    ],
)
def test_pins_gives_some_and_the_rest_are_recognised(names, pins, expected):
    pinout = found(names, pins)
    assert pinout.keys() == {"rs", "e", "d4", "d5", "d6", "d7"}
    assert " ".join(pinout[pin] for pin in ("rs", "e", "d4", "d5", "d6", "d7")).startswith(expected)


@pytest.mark.parametrize(
    ("pins", "cause"),
    [
        ("rs", "not SIGNAL=PIN"),
        ("vcc=x", "'vcc' is no signal"),
        ("rs=y", "no channel is called 'y'. The channels are: x, p[7:0], a.q, b.q."),
        ("rs=x,RS=x", "rs is given twice"),
        ("rs=x,e=x", "both rs and e"),
        ("rs=p", "takes one bit"),
        ("db=p[2:0]", "takes 4 or 8 bits"),
        ("rs=p[8]", "outside its bits"),
        ("rs=q", "more than one"),
        ("rs=x,e=a.q,db=p[7:4],d0=p[0]", "which channel is d1, d2, d3"),
        ("sda=x", "which channel is scl"),
    ],
)
def test_bad_pins(pins, cause):
    assert cause in message("x,p[7:0],a.q,b.q", pins)


def test_two_enables_need_a_module_with_two(tmp_path):
    big = find_module("40x4")
    changes = rig.traffic('bus 4\ninit\ntext "up"\nenable 2\ntext "down"', big)
    names = {name: pin for name, pin in rig.FOUR.items() if pin not in (E, RW)} | {
        "E1": E,
        "E2": E2,
    }
    path = rig.write(tmp_path / "a.csv", rig.csv_text(changes, names))
    assert rig.rows(rig.replay(path, big)) == ["up", "", "down", ""]
    assert "--module 40x4" in rig.refusal(path)
    assert rig.rows(rig.replay(path, pins="e=E2")) == ["down", ""]
