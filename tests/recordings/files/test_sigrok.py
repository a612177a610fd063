import zipfile

import pytest

from hd44780_parts import find_module
from hd44780_sim.common.units import US
from hd44780_sim.recordings.files.formats.sigrok import reader as sigrok
from tests.recordings.files import rig

TRAFFIC = rig.traffic()
METADATA, SAMPLES = rig.sr_members(TRAFFIC)


def session(tmp_path, metadata=METADATA, **others):
    members = {"version": "2", "metadata": metadata, "logic-1-1": SAMPLES} | others
    return rig.write_zip(tmp_path / "a.sr", {k: v for k, v in members.items() if v is not None})


@pytest.mark.parametrize(("size", "first_bit"), [(1, 1), (2, 5), (3, 14), (8, 57)])
def test_chunks_in_any_order_cut_anywhere_with_other_probes_busy(
    tmp_path, monkeypatch, size, first_bit
):
    monkeypatch.setattr(sigrok, "_BLOCK", 250)
    metadata, samples = rig.sr_members(TRAFFIC, size=size, first_bit=first_bit)
    noisy = bytes(byte | (at % (2 * size) == 0) for at, byte in enumerate(samples))
    step = len(noisy) // 11 | 1
    chunks = {
        f"logic-1-{at // step + 1}": noisy[at : at + step] for at in range(0, len(noisy), step)
    }
    members = {"metadata": metadata + "total analog=1\nanalog99=E\n", "analog-1-99-1": b"1234"}
    stimulus = rig.read(rig.write_zip(tmp_path / "a.sr", members | dict(sorted(chunks.items()))))
    assert rig.edges(stimulus.changes) == rig.edges(TRAFFIC)
    assert stimulus.changes[-1][0] == TRAFFIC[-1][0]
    assert len(stimulus.changes) < len(TRAFFIC) + len(noisy) / 200 + 20
    assert (stimulus.resolution, stimulus.progress(), stimulus.from_power_on) == (2 * US, 1, False)


def test_version_one_has_one_member_and_spaces_in_its_metadata(tmp_path):
    metadata = METADATA.replace("=", " = ").replace("500 kHz", "500000")
    path = session(tmp_path, metadata, **{"version": "1", "logic-1": SAMPLES, "logic-1-1": None})
    assert rig.rows(rig.replay(path)) == rig.HELLO_ROWS


def test_the_sample_rate_can_be_given(tmp_path):
    path = session(tmp_path, METADATA.replace("samplerate=500 kHz\n", ""))
    assert "--sample-rate" in rig.refusal(path)
    assert rig.read(path, sample_rate=250_000).changes[-1][0] == 2 * TRAFFIC[-1][0]


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"metadata": None}, "not a sigrok file"),
        ({"metadata": "capturefile"}, "metadata is damaged"),
        ({"metadata": "[device 1]\nanalog1=A0"}, "no logic channels"),
        ({"metadata": METADATA.replace("unitsize=1", "unitsize=0")}, "unitsize is '0'"),
        ({"metadata": METADATA + "#" * (1 << 20)}, "limit of 1 MiB"),
        ({"metadata": METADATA.replace("500 kHz", "1 Hz"), "logic-1-1": bytes(90_000)}, "24 hours"),
        ({"metadata": METADATA.replace("unitsize=1", "unitsize=2"), "logic-1-1": "abc"}, "cut off"),
        ({"version": "3"}, "version '3'"),
        ({"logic-1-1": b""}, "no samples"),
        ({"logic-1-3": b"0"}, "chunk 2"),
    ],
)
def test_refusals(tmp_path, members, cause):
    assert cause in rig.refusal(session(tmp_path, **members))


def test_a_cut_or_spoiled_file_is_refused(tmp_path):
    whole = rig.write_zip(
        tmp_path / "a.sr", {"metadata": METADATA, "logic-1": SAMPLES}, zipfile.ZIP_STORED
    ).read_bytes()
    assert "cut-off" in rig.refusal(rig.write(tmp_path / "a.sr", whole[:-30]))
    assert "damaged" in rig.refusal(rig.write(tmp_path / "a.sr", whole[:900] + b"!" + whole[901:]))


def test_the_unpacked_size_is_judged_before_anything_is_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.sr", "w") as archive:
        archive.writestr("metadata", METADATA)
        archive.writestr("logic-1", b"0")
        archive.getinfo("logic-1").file_size = 17 << 30
    assert "limit of 16 GiB" in rig.refusal(tmp_path / "a.sr")


@pytest.mark.parametrize(
    ("name", "module", "first_row"),
    [
        ("reset-init-hello", "16x2", "Hello LCD"),
        ("blink", "16x2", "hello, world!"),
        ("cursor", "16x2", "hello, world!"),
        ("customcharacter", "16x2", "I ⓪ Arduino! ①"),
        ("shiftcursor", "16x2", "Hello, World?"),
        ("test_204", "20x4", "0123456789!'\"$%&/()="),
    ],
)
def test_real_captures_have_their_own_start_up(shared, name, module, first_row):
    stimulus = rig.read(shared / "captures" / f"hd44780-{name}.sr", find_module(module))
    assert stimulus.assumed is None
    assert rig.rows(rig.play(stimulus, find_module(module)))[0] == first_row
