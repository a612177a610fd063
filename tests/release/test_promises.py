"""What each release offered still works. A folder here holds what that commit saved.

Nothing in those folders is ever changed; a later release adds its own.
"""

import json
from pathlib import Path

import pytest

from hd44780_fonts import load_font
from hd44780_sim.cli.main import main
from tests.release import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def offered(release):
    return json.loads((release / "surface.json").read_text())


def test_there_is_a_release():
    assert RELEASES


def test_commands_keep_their_options(offered):
    for command, options in offered["options"].items():
        now = surface.options(command)
        for spelling, then in options.items():
            assert now[spelling]["takes_value"] == then["takes_value"], (command, spelling)
            if choices := now[spelling]["choices"]:
                assert set(choices) >= set(then["choices"]) != set(), (command, spelling)


def test_python_names_keep_their_arguments(offered):
    for module, names in offered["names"].items():
        current = surface.names(pytest.importorskip(module))
        for name, then in names.items():
            now = current[name]
            if then is None:
                continue
            required = {name for name, _, default in then if default is None}  # may gain a default
            now = [[each, kind, None if each in required else value] for each, kind, value in now]
            by_position = [each for each in then if each[1] in BY_POSITION]
            assert now[: len(by_position)] == by_position, name
            assert [each for each in then if each not in now] == [], name
            added = [each for each in now if each not in then and "VAR" not in each[1]]
            assert all(default is not None for _, _, default in added), name


@pytest.mark.parametrize("block", surface.BLOCKS)
def test_verilog_keeps_its_top_module_and_ports(offered, block):
    assert surface.top_module(block) == offered["verilog"][block]


def test_the_synchronous_bus_has_the_same_ports(offered):
    assert surface.top_module("controller", "--bus", "sync") == offered["verilog"]["controller"]


def test_a_script_gives_every_field_of_its_saved_report(release):
    saved = json.loads((release / "every-step.json").read_text())
    script = release / "every-step.lcd"
    report = json.loads(surface.printed("replay", script, "--module", "40x4", "--json"))
    findings = zip(saved.pop("findings"), report["findings"], strict=True)
    assert all(then.items() <= now.items() for then, now in findings)
    assert {field: report[field] for field in saved} == saved


@pytest.mark.parametrize("suffix", ["txt", "bdf", "bin"])
def test_a_saved_font_opens_whole(release, suffix):
    font = load_font(release / f"font.{suffix}")
    assert font.image == (release / "font.bin").read_bytes()
    assert font.image[0xE7 * 16 + 9] == 0b01110
    if suffix != "bin":
        assert font.encode("AА€g") == b"\x41\x41\x80\xe7"


def test_exit_statuses(release, tmp_path):
    assert main(["show", "Hi"]) == 0
    assert main(["replay", str(release / "every-step.lcd"), "--module", "40x4"]) == 1
    assert main(["replay", str(tmp_path / "absent.lcd")]) == 2


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, 130), (BrokenPipeError, 141)])
def test_exit_statuses_of_a_run_cut_short(monkeypatch, capfd, error, status):
    def cut_short(_):
        raise error

    monkeypatch.setattr("hd44780_sim.cli.show.run", cut_short)
    monkeypatch.setattr("os.dup2", lambda *_: None)
    assert main(["show", "Hi"]) == status


def test_a_saved_probe_report_opens():
    said = surface.printed("probe", Path(__file__).parent / "da2eeac" / "probe.txt")
    assert "agrees with the simulation in all 15" in said
