"""Waveforms in volts, against the module's thresholds."""

import re

import numpy as np
import pytest

from hd44780_parts import find_module
from hd44780_sim.common.units import NS, SECOND, US
from hd44780_sim.recordings.files import file
from tests.recordings.files import rig

NAMES = list(rig.FOUR)
TRAFFIC = rig.edges(rig.traffic('power-on then 4us\nbus 4\ncmd 80 then 60us\ntext "Hi" then 9us'))
ROWS = ["Hi", ""]


def waveforms(period=50 * NS, high=5.0, low=0.0, ramp=5 * NS, **odd):
    """Times, and noisy volts for each pin. `odd` gives a pin its own low, high and ramp."""
    times, noise, columns = (
        np.arange(0, TRAFFIC[-1][0] + 3 * US, period),
        np.random.default_rng(1),
        [],
    )
    for name, mask in rig.FOUR.items():
        least, most, edge = odd.get(name, (low, high, ramp))
        corners = [(0, bool(TRAFFIC[0][1] & mask))]
        for time, pins in rig.edges(TRAFFIC, mask)[1:]:
            corners += [(time + NS, not pins), (time + NS + edge, bool(pins))]
        levels = np.interp(times, *zip(*corners, strict=True))
        columns.append(least + (most - least) * levels + noise.normal(0, 0.02, len(times)))
    return times / SECOND, np.array(columns).T


def table(times, volts, header=None, row="{:.9f}", cell="{:.3f}", sep=","):
    lines = [
        sep.join([row.format(time, n=n), *map(cell.format, values)])
        for n, (time, values) in enumerate(zip(times, volts, strict=True))
    ]
    return "\n".join([header or sep.join(["Time [s]", *NAMES]), *lines]) + "\n"


def findings(tmp_path, content, module=rig.MODULE):
    report = rig.replay(rig.write(tmp_path / "a.csv", content), module)
    assert rig.rows(report) == ROWS
    return {each.rule: each for each in report.findings if each.level != "hint"}, report


GOOD, JOINED = waveforms(), ",".join(NAMES)
FORMS = {
    "Saleae": table(*GOOD),
    "Rigol": table(
        *GOOD, f"X,{JOINED},Start,Increment,\nSequence,{'Volt,' * 7}-1e-3,5e-08", row="{n}"
    ),
    "Rigol DS1000D": table(*GOOD, ",".join(["X", *(f"{n} (V)" for n in NAMES)])),
    "Rigol DHO, from memory": re.sub(
        "(?m)^,", "", table(*GOOD, f"{JOINED},t0 =-1.000000e-03, tInc = 5.000000e-08,", row="")
    ).replace("0\n", "0,,\n"),
    "Rigol MSO5000, whose times have too few digits": table(
        GOOD[0] - 1, GOOD[1], f"Time(s),{JOINED},t0 = -1s, tInc = 5e-08s,", "{:.6E}"
    ),
    "Keysight": table(*GOOD, f"x-axis,{JOINED}\nsecond{',Volt' * 7}", "{:+.6E}", "{:+.5E}"),
    "Tektronix": table(
        *GOOD, f"Model,MSO58\nVertical Scale{',2' * 7}\nRecord Length{',9' * 7}\nTIME,{JOINED}"
    ),
    "Siglent": table(*GOOD, f"Source,{JOINED}\nVertical Scale{',2.0' * 7}\nSecond{',Value' * 7}"),
    "PicoScope": table(
        GOOD[0] * 1e6, GOOD[1] * 1000, f"Time,{JOINED}\n(us){',(mV)' * 7}\n", "{:.3f}"
    ),
    "units in the names": table(*GOOD, ",".join(["Time (s)", *(f"{n} (V)" for n in NAMES)])),
    "decimal commas": table(*GOOD, sep=";").replace(".", ","),
    "whole volts": table(GOOD[0], GOOD[1].round().astype(int), cell="{}"),
    "negatives in brackets": re.sub(r"-([\d.]+)", r"(\1)", table(*GOOD)),
    "no time for the first sample": table(*GOOD).replace("0.000000000", "n/a"),
    "a footer": table(*GOOD) + "End of data\n",
    "a 3.3 V host": table(*waveforms(high=3.3)),
}


@pytest.mark.parametrize("form", FORMS)
def test_good_levels_in_every_form(tmp_path, monkeypatch, form):
    monkeypatch.setattr(file, "_PIECE", 9000)
    found, report = findings(tmp_path, FORMS[form])
    assert found == {}
    assert "slow-edge" in report.unchecked
    assert not any("activity" in note for note in report.notes)
    assert rig.read(tmp_path / "a.csv").resolution == 50 * NS


@pytest.mark.parametrize(
    ("odd", "says"),
    [
        ({"high": 1.8}, "stood at about 1.[78] V"),
        ({"E": (0, 1.8, 5 * NS)}, "E stood at about 1.[78] V"),
        ({"E": (1.0, 5.0, 5 * NS)}, "E stood at about 1.0 V"),
        ({"D6": (0, 1.5, 5 * NS)}, "DB6 stood at about 1.5 V"),
        ({"RS": (0.9, 5.0, 5 * NS)}, "RS stood at about 0.9 V"),
    ],
)
def test_a_level_that_never_becomes_valid_is_named_first(tmp_path, odd, says):
    found, _ = findings(tmp_path, table(*waveforms(**odd)))
    assert list(found) == ["invalid-level"]
    assert re.search(says, found["invalid-level"].message)
    assert "under 0.6 V or over 2.2 V" in found["invalid-level"].message


def test_the_thresholds_are_the_modules_own(tmp_path):
    found, _ = findings(tmp_path, FORMS["a 3.3 V host"], find_module("16x2", chip="st7066u"))
    assert "over 3.5 V" in found["invalid-level"].message


@pytest.mark.parametrize(
    ("pin", "ramp", "rules"), [("E", 50, []), ("E", 150, ["slow-edge"]), ("D4", 150, [])]
)
def test_only_e_must_have_quick_edges(tmp_path, pin, ramp, rules):
    found, report = findings(tmp_path, table(*waveforms(10 * NS, **{pin: (0, 5.0, ramp * NS)})))
    assert list(found) == rules
    assert "slow-edge" not in report.unchecked


def test_ringing_short_of_the_other_threshold_makes_no_strobe(tmp_path):
    times, volts = waveforms(10 * NS)
    e = volts[:, NAMES.index("E")]
    for fall in np.flatnonzero((e[:-1] > 4) & (e[1:] < 4)):
        e[fall + 3 : fall + 6] = 2.0
    assert findings(tmp_path, table(times, volts))[0] == {}


@pytest.mark.parametrize("high", [5.0, 1.8])
def test_sigroks_analogue_channels_beside_its_logic_ones(tmp_path, high):
    volts = waveforms(high=high)[1]
    logic = (volts[:, 3:] > 0.9) @ (1 << np.arange(4))
    probes = "".join(f"probe{at}={name}\n" for at, name in enumerate(NAMES[3:], 1))
    analogue = "".join(f"analog{at}={name}\n" for at, name in enumerate(NAMES[:3], 5))
    members = {
        "metadata": f"[device 1]\ncapturefile=logic-1\nsamplerate=20 MHz\n{probes}{analogue}",
        "logic-1-1": logic.astype(np.uint8).tobytes(),
        **{f"analog-1-{5 + at}-1": volts[:, at].astype("<f4").tobytes() for at in range(3)},
    }
    report = rig.replay(rig.write_zip(tmp_path / "a.sr", members))
    assert rig.rows(report) == ROWS
    assert ("invalid-level" in rig.rules(report)) == (high < 2)


def test_a_cell_that_is_no_voltage_is_refused_with_its_line(tmp_path):
    content = table(*GOOD) + "1.0,0,0,over,0,0,0,0\n"
    cause = f":{len(GOOD[0]) + 2}: 'over' is not a voltage"
    assert cause in rig.refusal(rig.write(tmp_path / "a.csv", content))


POD_HEADERS = {
    "{n},{volts:.2e},{low:#04x},{high:#04x},": (
        "X,CH1,D7-D0,D15-D8,Start,Increment,\nSequence,Volt,,,-1.000000e-03,1.000000e-06"
    ),
    "{n}e-6,{volts:.2e},{low:.6E},{high:.6E},,": (
        "Time(s),CH1(V),D7-D0,D15-D8,t0 = -0.001s, tInc = 1e-06,"
    ),
    "{volts:.2e};{low};{high};;": "CH1V;D7-D0;D15-D8;t0 =-1.000000e-03; tInc = 1.000000e-06",
}


@pytest.mark.parametrize("row", POD_HEADERS)
def test_a_rigols_digital_channels_beside_an_analogue_one(tmp_path, row):
    """RS is on CH1, E on D9, and the data on D3-D6."""
    rows = [
        row.format(n=n, volts=5.0 * rs, low=(pins & 0xF0) >> 1, high=e << 1)
        for n, pins in enumerate(rig.samples([*TRAFFIC, (TRAFFIC[-1][0] + 9 * US, 0)], US))
        for rs, _, e, *_ in [rig.bits(pins, rig.FOUR)]
    ]
    path = rig.write(tmp_path / "a.csv", "\n".join([POD_HEADERS[row], *rows]))
    pins = "rs=CH1,e=D9,d4=D3,d5=D4,d6=D5,d7=D6,rw=none"
    stimulus = rig.read(path, pins=pins)
    assert rig.edges(stimulus.changes, 0x5F0) == rig.edges(TRAFFIC, 0x5F0)
    assert (stimulus.changes[0][0], stimulus.resolution) == (-1000 * US, US)

    rows[50] = row.replace("low:#04x", "low").format(n=50, volts=0, low=2.5, high=0)
    rig.write(path, "\n".join([POD_HEADERS[row], *rows]))
    assert "is not a group of logic levels" in rig.refusal(path, pins=pins)
