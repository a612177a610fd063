"""Whatever a file holds, it gives a well-formed stimulus or a clear error."""

import tracemalloc
from collections import deque
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_TIME
from hd44780_sim.recordings.files import file, open_input
from tests.recordings.files import rig

TRACES = Path(__file__).parent / "traces"
SHORT = rig.traffic('power-on then 2us\nbus 4\ntext "Hi"')
METADATA, SAMPLES = rig.sr_members(SHORT)
SEEDS = {
    "a.lcd": b'power-on then 20ms\nbus 4\ninit\ncmd 40 # x\ndata 1F*8\ntext "A\\x00" then 1ms\n',
    "a.csv": rig.csv_text(SHORT).encode(),
    "b.csv": b"; libsigrok 0.5.2\n; Channels (2/8): SDA, SCL\n; Samplerate: 1 MHz\n"
    + b"microseconds,logic,logic\n1,1,1\n2,0,1\n3,0,0\n",
    "c.csv": b"# Sample rate: 1 MHz\nrs;e;db[7:0]\n0;0;0x38\n0;1;0x38\n0;0;0x38\n",
    "a.vcd": rig.vcd_text(SHORT).encode(),
    "b.vcd": (TRACES / "ghdl.vcd").read_bytes(),
}
TOKENS = b"""0 1 - . , ; " # $end $var b x e99 * \\ [ ] [9:0] : = 99999999999999999999 then Time
    \xff \xc2\xb2 \xd9\xa3 \xef\xbb\xbf \x1b nan inf 2026-13-01T00:00:00""".split()
PIECES = st.sampled_from([b"", b" ", b"\n", b"\t", b"\0", b"9" * 5000, *TOKENS]) | st.binary(
    max_size=4
)


@st.composite
def spoiled(draw, whole, same_length=False):
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.randoms(use_true_random=False)).randrange(len(whole) + 1)
        piece = draw(st.binary(min_size=1, max_size=2) if same_length else PIECES)
        cut = len(piece) if same_length else draw(st.sampled_from([0, 0, 1, 1, 3, 12, 1 << 20]))
        whole = whole[:at] + piece + whole[at + cut :]
    return whole


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("any")


def check(path, **options):
    try:
        stimulus = open_input(path, rig.MODULE, rig.FONT, **options)
        changes = [change for change, _ in zip(stimulus.changes, range(2000), strict=False)]
    except InputError as error:
        assert str(path) in str(error)
        assert all(line.isprintable() for line in str(error).split("\n"))
        return
    times = [time for time, _ in changes]
    assert len(times) >= 2 and times == sorted(times) and times[-1] - times[0] <= 2 * MAX_TIME
    assert all(type(time) is type(pins) is int and pins >= 0 for time, pins in changes)
    assert stimulus.resolution >= 0 and 0 <= stimulus.progress() <= 1


@given(st.binary(max_size=200), st.sampled_from(["lcd", "sr", "vcd", "fst", "csv", "txt"]))
def test_any_bytes(folder, content, suffix):
    check(rig.write(folder / f"a.{suffix}", content))


@pytest.mark.parametrize("name", SEEDS)
@settings(max_examples=200)
@given(data=st.data())
def test_spoiled_text(folder, name, data):
    check(rig.write(folder / name, data.draw(spoiled(SEEDS[name]))))


@given(spoiled(METADATA.encode()))
def test_spoiled_sigrok_metadata(folder, metadata):
    check(rig.write_zip(folder / "a.sr", {"metadata": metadata, "logic-1-1": SAMPLES}))


@settings(max_examples=200)
@given(data=st.data())
def test_a_spoiled_zip(folder, data):
    path = rig.write_zip(
        folder / "a.sr", {"version": "2", "metadata": METADATA, "logic-1": SAMPLES}
    )
    check(rig.write(path, data.draw(spoiled(path.read_bytes(), same_length=True))))


@pytest.mark.parametrize("name", ["icarus.fst", "verilator.fst", "packed.fst"])
@settings(max_examples=15)
@given(data=st.data())
def test_a_spoiled_fst(folder, name, data):
    whole = (TRACES / name).read_bytes()
    kept = 330 * (name != "packed.fst")  # the header is mostly padding
    check(rig.write(folder / name, whole[:kept] + data.draw(spoiled(whole[kept:], True))))


@given(spoiled(b"rs=LCD_RS,e=bench.lcd_en,db=lcd_data[7:4],rw=none"))
def test_spoiled_pins(pins):
    check(TRACES / "ghdl.vcd", pins=pins.decode(errors="surrogateescape"))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        *((f"a.{suffix}", b"", "is empty") for suffix in ("lcd", "sr", "vcd", "fst", "csv")),
        ("a.lcd", b"# nothing\n", "no steps"),
        ("a.lcd", b"\x7fELF\x02\x01\0\0\0\0", "binary data"),
        ("a.lcd", "init".encode("utf-16")[:-1], "is not a step"),
        ("a.lcd", b"#" * (3 << 20), "longer than the limit"),
        ("a.sr", b"init", "not a sigrok file"),
        ("a.fst", b"some text", "not an FST file"),
        ("a.csv", b"\x89PNG\r\n", "a picture"),
        ("a.vcd.gz", b"\x1f\x8b\x08", "unpack it"),
        ("a.logicdata", b"\x7f\x01", "export its raw data"),
        ("a.bin", b"RG01\0\0", "an oscilloscope's own file"),
        ("a.bin", b"\0\1\2", "--sample-rate 1MHz"),
        ("a.txt", b"libsigrok 0.5.2\nAcquisition with 3/8", "-O vcd"),
        ("a.txt", b"Dear Sir", "give a script (.lcd) or a capture"),
    ],
    ids=rig.short_id,
)
def test_empty_and_foreign_files(tmp_path, name, content, cause):
    assert cause in rig.refusal(rig.write(tmp_path / name, content))


def test_what_is_not_a_file(tmp_path):
    assert "is a folder" in rig.refusal(tmp_path)
    assert "No such file" in rig.refusal(tmp_path / "a.lcd")


@pytest.mark.parametrize(
    ("name", "size", "limit"), [("a.lcd", 29, "256 MiB"), ("a.csv", 37, "64 GiB")]
)
def test_a_file_over_the_limit_is_not_read(tmp_path, name, size, limit):
    with (tmp_path / name).open("wb") as file:
        file.truncate(1 << size)
    assert f"limit of {limit}" in rig.refusal(tmp_path / name)


@pytest.mark.parametrize("name", ["a.lcd", "a.csv", "a.vcd"])
def test_the_content_tells_the_kind_where_the_name_does_not(tmp_path, name):
    named, unnamed = (rig.read(rig.write(tmp_path / each, SEEDS[name])) for each in (name, "a.txt"))
    assert unnamed.changes == named.changes


@pytest.mark.parametrize("suffix", ["lcd", "csv", "vcd"])
def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(file, "_PIECE", 2000)

    def peak(repeats):
        script = "bus 4\ninit\n" + "data 41\n" * repeats
        writers = {"csv": rig.csv_text, "vcd": rig.vcd_text}
        content = writers[suffix](rig.traffic(script)) if suffix in writers else script
        path = rig.write(tmp_path / f"a.{suffix}", content)
        tracemalloc.start()
        try:
            deque(open_input(path, rig.MODULE, rig.FONT).changes, maxlen=0)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)  # for the imports
    least = 2000 if suffix == "lcd" else 500  # enough to fill the reader's own buffers
    assert peak(4 * least) < 1.5 * peak(least)
