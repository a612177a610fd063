"""VCD and FST."""

import struct
from pathlib import Path

import pytest

from hd44780_parts import find_module
from hd44780_sim.cli.main import main
from hd44780_sim.common.pins import DB, RS, RW, UNKNOWN_SHIFT, E
from hd44780_sim.common.units import NS, US
from hd44780_sim.recordings.files import file
from tests.recordings.files import rig

TRACES = Path(__file__).parent / "traces"
TRAFFIC = rig.traffic()
VCD = rig.vcd_text(TRAFFIC)
HEADER = """$timescale 1ns $end $scope module tb $end $var wire 1 r rs $end $var wire 1 w rw $end
$var wire 1 e e $end $var wire 8 d db [7:0] $end $var real 64 v volts $end $upscope $end
$enddefinitions $end
"""


def vcd(tmp_path, content):
    return rig.write(tmp_path / "a.vcd", content)


def with_vector(changes, letters, header=HEADER, more=lambda pins: ""):
    return header + "".join(
        f"#{time // NS} {pins >> 8 & 1}r {pins >> 9 & 1}w {pins >> 10 & 1}e "
        f"b{letters(pins)} d {more(pins)}\n"
        for time, pins in changes
    )


@pytest.mark.parametrize("simulator", ["icarus", "verilator", "ghdl"])
def test_each_simulators_vcd_and_fst_agree(simulator):
    dump, fst = (rig.read(TRACES / f"{simulator}.{suffix}") for suffix in ("vcd", "fst"))
    assert rig.edges(fst.changes, -1) == rig.edges(dump.changes, -1)
    assert fst.changes[-1] == dump.changes[-1]
    assert fst.resolution == dump.resolution == 50 * NS
    report = rig.play(dump)
    assert (rig.rows(report), report.findings) == (["HD", " L"], [])


def test_an_fst_that_is_packed_whole():
    assert rig.read(TRACES / "packed.fst").changes == rig.read(TRACES / "icarus.fst").changes


@pytest.mark.parametrize("name", ["icarus.fst", "packed.fst"])
@pytest.mark.parametrize("kept", [12, 330, 500, -1])
def test_a_cut_fst_is_refused(tmp_path, name, kept):
    assert "cut-off" in rig.refusal(rig.write(tmp_path / name, (TRACES / name).read_bytes()[:kept]))


def test_fst_limits(tmp_path):
    plain, packed = ((TRACES / name).read_bytes() for name in ("icarus.fst", "packed.fst"))
    huge = struct.pack(">Q", 1 << 60)
    assert "24 hours" in rig.refusal(rig.write(tmp_path / "a", plain[:17] + huge + plain[25:]))
    assert "16 GiB" in rig.refusal(rig.write(tmp_path / "a", packed[:9] + huge + packed[17:]))


def test_a_slice_can_name_an_fst_vector_as_it_was_declared():
    report = rig.replay(TRACES / "icarus.fst", pins="db=lcd_db[7:4]")
    assert rig.rows(report) == ["HD", " L"]


@pytest.mark.parametrize(
    "content",
    [
        VCD,
        rig.vcd_text(TRAFFIC, unit="\n\t1ps\n", tick=1),
        rig.vcd_text([(time * 10, pins) for time, pins in TRAFFIC], unit="100 fs", tick=1),
        rig.vcd_text([(time - 5000 * US, pins) for time, pins in TRAFFIC], unit="1us", tick=US),
        "META samplerate: 1\n" + VCD.replace("\n", " ").replace("#0", "$comment 1! $end #0"),
        VCD.replace("\n", "\r\n").encode("utf-16"),
        VCD.replace("\n1#", "\nb1\n#").replace("\n0!", "\nL!").rstrip(),
    ],
    ids=rig.short_id,
)
def test_spellings_of_one_dump_across_block_ends(tmp_path, monkeypatch, content):
    monkeypatch.setattr(file, "_PIECE", 61)
    stimulus = rig.read(vcd(tmp_path, content))
    assert rig.edges(stimulus.changes) == rig.edges(TRAFFIC)
    assert stimulus.resolution == 2 * US


def test_sigroks_stated_rate_is_the_resolution(tmp_path):
    comment = "$comment\n  Acquisition with 7/8 channels at 24 MHz\n$end\n"
    assert rig.read(vcd(tmp_path, comment + VCD)).resolution == 41_667


def test_short_vectors_are_padded_and_x_and_z_are_unknown(tmp_path):
    body = "#0 0r 0w ze b101 d #1 bz1 d #2 bx0 d Ur #3 b1z d Hr r0.5 v 0e #4 1e 0e #5"
    words = [pins for _, pins in rig.edges(rig.read(vcd(tmp_path, HEADER + body)).changes, -1)]
    assert [pins & 0xFFF for pins in words] == [0x05, 0xFF, 0x00, RS | 0x03]
    assert [pins >> UNKNOWN_SHIFT for pins in words] == [E, E | 0xFE, E | RS | 0xFE, 0x01]


def test_the_pins_stand_still_while_dumping_is_off(tmp_path):
    body = "#0 0r 0w 0e b0 d #1 $dumpoff xr xw xe bx d $end #2 $dumpon 1r 0w 0e b0 d $end #3"
    stimulus = rig.read(vcd(tmp_path, HEADER + body))
    assert rig.edges(stimulus.changes, -1) == [(0, 0), (2 * NS, RS)]
    assert "Dumping was off" in stimulus.notes[0]


def test_low_lines_that_float_throughout_are_not_connected(tmp_path):
    content = with_vector(TRAFFIC, lambda pins: f"{pins >> 4 & 15:04b}zzzz")
    stimulus = rig.read(vcd(tmp_path, content))
    assert stimulus.wired & DB == 0xF0
    assert rig.edges(stimulus.changes, -1) == rig.edges(TRAFFIC)


@pytest.mark.parametrize(("releases", "found"), [(True, set()), (False, {"contention"})])
def test_a_split_bus_is_read_through_its_output_enable(tmp_path, releases, found):
    header = HEADER.replace(
        "db [7:0]",
        "lcd_db_out [7:0] $end $var wire 8 i lcd_db_in [7:0] $end $var wire 1 o lcd_db_oe",
    )
    changes = rig.traffic('init\ntext "Hi"\nread status')
    content = with_vector(
        changes,
        lambda pins: f"{pins & DB:b}",
        header,
        lambda pins: f"b0 i {int(not (releases and pins & RW))}o",
    )
    report = rig.replay(vcd(tmp_path, content))
    assert (rig.rows(report)[0], rig.rules(report)) == ("Hi", found)


@pytest.mark.parametrize("module", ["16x2", "40x4"])
def test_our_own_waveforms_replay(tmp_path, module):
    second = "enable 2" * (module == "40x4")
    script = rig.write(
        tmp_path / "a.lcd", f'power-on then 16ms\ninit\n{second}\ntext "Hi"\nread status'
    )
    assert main(["replay", str(script), "--module", module, "--vcd", str(tmp_path / "a.vcd")]) == 0
    first, again = (rig.replay(path, find_module(module)) for path in (script, tmp_path / "a.vcd"))
    assert (again.rows, again.reads, again.findings) == (first.rows, [2], [])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Dear Sir", "not a VCD file"),
        (HEADER[:60], "cut off"),
        (HEADER.replace("$enddefinitions $end", ""), "cut off before $enddefinitions"),
        (HEADER, "no values"),
        (HEADER + "#0 $dumpvars 0e", "cut off"),
        (HEADER + "#0 0e #5 b10", "cut off after 'b10'"),
        (HEADER + "#0 0e #5 1", "cut off after '1'"),
        (HEADER + "#0 0e\n#100 1e\n#10", ":6: time goes back"),
        (HEADER + "#0 0e\n1q", ":5: no $var has the code 'q'"),
        (HEADER + "#0 b12 d", "'b12' is not a value"),
        (HEADER + "#0 0e\n#1.5", ":5: '#1.5' is not a time stamp"),
        (HEADER + "#0 0e ?", "neither a time nor a value"),
        (HEADER.replace("1ns", "1s") + "#0 0e #90000", "`timescale"),
        (HEADER.replace("1ns", "1 inch"), ":1: '1inch' is not a timescale"),
        (HEADER.replace("$timescale 1ns $end", ""), "no $timescale"),
        (HEADER.replace("8 d", "d"), "$var needs"),
    ],
    ids=rig.short_id,
)
def test_vcd_refusals(tmp_path, content, cause):
    assert cause in rig.refusal(vcd(tmp_path, content))
