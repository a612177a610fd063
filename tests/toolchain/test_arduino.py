"""Choosing a compiler for sketches. arduino-cli is a stand-in here."""

from pathlib import Path

import pytest

from hd44780_sim.common.errors import ToolError
from hd44780_sim.toolchain import arduino


@pytest.fixture
def build(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    return arduino.Build(
        Path("/a b/S/S.ino"),
        "arduino:avr:uno",
        8_000_000,
        tmp_path,
        [Path("/my,fork")],
        [Path("/l")],
        ["-I/a b"],
    )


def stand_in(folder, script):
    (folder / "arduino-cli").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "arduino-cli").chmod(0o755)


def test_with_no_compiler_it_says_what_to_do(build):
    with pytest.raises(ToolError, match=r"arduino-cli.*apt install.*Export Compiled Binary"):
        arduino.compile_sketch(build)


def test_the_users_arduino_cli_is_used(build, tmp_path):
    stand_in(tmp_path, 'printf "%s|" "$@"; exit 1')
    assert arduino.compile_sketch(build) == (
        f"compile|--fqbn|arduino:avr:uno|--build-path|{tmp_path}|"
        "--build-property|build.f_cpu=8000000L|"
        "--build-property|compiler.c.extra_flags='-I/a b'|"
        "--build-property|compiler.cpp.extra_flags='-I/a b'|"
        '--library|"/my,fork"|--libraries|/l|/a b/S|'
    )


def test_an_arduino_cli_without_the_avr_boards(build, tmp_path):
    stand_in(tmp_path, "echo \"Platform 'arduino:avr' not found: platform not installed\"; exit 1")
    with pytest.raises(ToolError, match="core install arduino:avr"):
        arduino.compile_sketch(build)


def test_a_compiler_that_never_ends(build, tmp_path, monkeypatch):
    stand_in(tmp_path, "/bin/sleep 600")
    monkeypatch.setattr(arduino, "_LONGEST_BUILD_SECONDS", 0.2)
    with pytest.raises(ToolError, match="took more than"):
        arduino.compile_sketch(build)
