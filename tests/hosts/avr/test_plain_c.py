"""C programs, compiled and run by one command."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture
def folder(avr_gcc, tmp_path):
    (folder := tmp_path / "my program").mkdir()
    shutil.copy(Path(__file__).with_name("lcd.h"), folder)
    return folder


def test_its_other_files_and_its_own_clock_are_found(folder, run_file):
    (folder / "greet.h").write_text("void greet(void);")
    (folder / "greet.c").write_text(
        '#define F_CPU 1000000UL\n#include "lcd.h"\n#include "name.c"\n'
        'void greet(void) { start(); print("Hello, "); print(name); print(end); }'
    )
    (folder / "name.c").write_text('const char name[] = "world"; extern const char end[];')
    (folder / "end.c").write_text('const char end[] = "!";')
    (folder / "main.c").write_text('#include "greet.h"\nint main(void) { greet(); }')
    outcome = run_file(folder / "main.c", str(folder / "end.c"))
    assert (outcome.text[0], outcome.rules) == ("Hello, world!", set())


def test_strangers_scripts_are_no_recipe(folder, run_file):
    (folder / "installer.sh").write_bytes(b"avr-gcc " * 3_000_000)
    (folder / "other.sh").write_text("cc -Dmain=0 other.c")
    (folder / "main.c").write_text('#include "lcd.h"\nint main() { start(); print("Hello!"); }')
    assert run_file(folder / "main.c").text[0] == "Hello!"


def test_a_compile_error(folder, run_file):
    (folder / "main.c").write_text("int main(void) {\n  return oops;\n}")
    outcome = run_file(folder / "main.c")
    assert outcome.status == 2 and "does not compile:\n  main.c:2:10: error" in outcome.printed
