"""Saleae's and DSView's own files."""

import json
import struct
from itertools import groupby

import numpy as np
import pytest

from hd44780_sim.common.recording import Tap
from hd44780_sim.common.units import NS, US
from hd44780_sim.recordings.files.file import File
from hd44780_sim.recordings.files.formats.dsview import reader as dsview
from hd44780_sim.recordings.files.formats.saleae import reader as saleae
from tests.recordings.files import rig

TRAFFIC = rig.traffic()
SAMPLES = np.array([rig.bits(pins, rig.FOUR) for pins in rig.samples(TRAFFIC, 2 * US)]).T


def run_bytes(length):
    value, further = length - 1, []
    while value > 0x3F:
        further.insert(0, value & 0x7F | 0x80 * bool(further))
        value >>= 7
    return bytes([value | 0x40 * bool(further), *further])


def channel_file(levels, version, chunk_size):
    content = struct.pack("<8sI5xd16x", b"<SALEAE>", version, 500e3) + b"\1" + bytes(8) + b"\0"
    starts = range(0, len(levels), chunk_size)
    content += struct.pack("<Q", len(starts))
    for first in starts:
        part = levels[first : first + chunk_size].tolist()
        runs = b"".join(run_bytes(len(list(same))) for _, same in groupby(part))
        extent = first, first + len(part)
        if version == 2:
            content += struct.pack("<2QHQ", *extent, part[0], len(runs)) + runs
        else:
            content += struct.pack("<2Q24xQ", *extent, len(runs)) + runs
            content += struct.pack("<Q16xI", 1, part[0])
    return content


def sal_members(version=2):
    def row(at, name):
        if version == 1:
            return {"index": at, "type": "Digital", "name": name}
        return {"name": name, "channel": {"type": "Digital", "deviceChannel": at}}

    rows = [row(at, name) for at, name in enumerate(rig.FOUR)]
    files = {
        f"digital-{at}.bin": channel_file(levels, version, 501 + 700 * at)
        for at, levels in enumerate(SAMPLES)
    }
    return files | {"meta.json": json.dumps({"data": {"rowsSettings": rows}})}


def dsl_members():
    header = f"[header]\ntotal samples = {SAMPLES.shape[1]}\nsamplerate = 500 kHz\n"
    members = {"header": header + "".join(f"probe{at} = {n}\n" for at, n in enumerate(rig.FOUR))}
    for at, levels in enumerate(SAMPLES):
        packed = np.packbits(levels, bitorder="little").tobytes()
        members |= {f"L-{at}/0": packed[:333], f"L-{at}/1": packed[333:]}
    return members


MEMBERS = {"1.sal": sal_members(1), "2.sal": sal_members(2), "a.dsl": dsl_members()}


@pytest.mark.parametrize("name", MEMBERS)
@pytest.mark.parametrize("has_suffix", [True, False])
def test_a_session_gives_the_changes_that_were_recorded(tmp_path, monkeypatch, name, has_suffix):
    monkeypatch.setattr(saleae, "_RUNS_A_BLOCK", 3)
    monkeypatch.setattr(dsview, "_BLOCK", 50)
    stimulus = rig.read(rig.write_zip(tmp_path / (name if has_suffix else "a"), MEMBERS[name]))
    assert rig.edges(stimulus.changes) == rig.edges(TRAFFIC)
    assert stimulus.changes[-1][0] == TRAFFIC[-1][0]
    assert (stimulus.resolution, stimulus.progress()) == (2 * US, 1)
    assert not any("activity" in note for note in stimulus.notes)


E_FILE, HEADER = MEMBERS["2.sal"]["digital-2.bin"], MEMBERS["a.dsl"]["header"]


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("2.sal", {"digital-2.bin": E_FILE[:8] + b"\3" + E_FILE[9:]}, "version 3"),
        ("2.sal", {"digital-2.bin": E_FILE[:-1] + bytes([E_FILE[-1] ^ 1])}, "do not add up"),
        ("2.sal", {"digital-2.bin": E_FILE[:-5]}, "ends too soon"),
        ("2.sal", {"digital-2.bin": E_FILE[:77] + b"\xff" * 8}, "Export Raw Data"),
        ("2.sal", {"meta.json": None}, "not a Saleae file"),
        ("2.sal", dict.fromkeys(f"digital-{at}.bin" for at in range(7)), "no digital channels"),
        ("a.dsl", {"L-3/1": None}, "cut off"),
        ("a.dsl", {"L-3/0": None}, "chunk 0"),
        ("a.dsl", {"header": HEADER + "device mode = 1\n"}, "export it from DSView"),
        ("a.dsl", {"header": HEADER.replace("500 kHz", "fast")}, "--sample-rate"),
        ("a.dsl", {"header": HEADER + "#" * (1 << 20)}, "limit of 1 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, name, changes, cause):
    members = {key: content for key, content in (MEMBERS[name] | changes).items() if content}
    assert cause in rig.refusal(rig.write_zip(tmp_path / name, members))


def test_a_spoiled_description_loses_only_the_names(tmp_path):
    path = rig.write_zip(tmp_path / "a.sal", MEMBERS["2.sal"] | {"meta.json": "[" * 9000})
    assert rig.rows(rig.replay(path)) == rig.HELLO_ROWS


def starts_of_runs(recording, net):
    changes = recording.read([Tap(net, 0, 1)])
    return [next(same)[0] for _, same in groupby(changes, key=lambda change: change[1])]


def test_saleaes_own_files(shared):
    older = saleae.SaleaeRecording(File(shared / "formats/saleae-i2c.sal", ""), None)
    runs = [starts_of_runs(older, net) for net in "12"]
    assert [(len(each), each[1]) for each in runs] == [(8261, 2217760 * NS), (2241, 2216480 * NS)]
    newer = saleae.SaleaeRecording(File(shared / "formats/saleae-newer.sal", ""), None)
    assert [len(starts_of_runs(newer, net)) for net in "0234"] == [212, 69, 45452, 7136]
    assert (older.resolution(), newer.resolution()) == (160 * NS, 250 * NS)
    assert "only called or read 0x2A" in rig.refusal(shared / "formats/saleae-i2c.sal")


def test_dsviews_own_file(shared):
    recording = dsview.DsviewRecording(File(shared / "formats/dsview-demo.dsl", ""), None)
    assert [channel.name for channel in recording.channels[:3]] == ["SDA", "SCL", "2"]
    assert list(recording.read([Tap("0", 0, 1)]))[-1][0] == 131072 * 40 * NS
    assert "the host wrote to 0x62" in rig.refusal(shared / "formats/dsview-demo.dsl")
