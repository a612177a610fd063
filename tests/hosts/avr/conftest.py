"""Building firmware for the tests, with Debian's gcc-avr and avr-libc."""

import shutil
import subprocess
import textwrap
from pathlib import Path

import pytest

from hd44780_sim.toolchain.arduino import has_compiler


@pytest.fixture(scope="session")
def avr_gcc(missing):
    if not shutil.which("avr-gcc"):
        missing("the AVR tests need gcc-avr and avr-libc")
    return lambda *words: subprocess.run(["avr-gcc", "-Os", *words], check=True)


@pytest.fixture(scope="session")
def arduino(missing):
    if not has_compiler():
        missing("the sketches need arduino-cli, or arduino-builder and arduino-core-avr")


@pytest.fixture
def build(avr_gcc, tmp_path):
    """Call with the body of `main`, which starts on line 2 of main.c and can use lcd.h."""

    def build(body, before="", *, mcu="atmega328p", hz=16_000_000, flags=("-gdwarf-4",)):
        source, elf = tmp_path / "main.c", tmp_path / "main.elf"
        body = textwrap.dedent(body).strip()
        source.write_text(f"{textwrap.dedent(before)}\n#line 1\nint main(void) {{\n{body}\n}}\n")
        own = ["-DOWN_NIBBLE"] * ("void nibble" in before)
        header = Path(__file__).with_name("lcd.h")
        avr_gcc(
            f"-mmcu={mcu}", f"-DF_CPU={hz}", *own, *flags, "-include", header, "-o", elf, source
        )
        return elf

    return build


@pytest.fixture
def run_c(build, run_file):
    def run_c(body, before="", options="", **how):
        return run_file(build(body, before, **how), *options.split())

    return run_c


@pytest.fixture
def as_hex():
    def as_hex(elf):
        subprocess.run(["avr-objcopy", "-O", "ihex", elf, elf.with_suffix(".hex")], check=True)
        return elf.with_suffix(".hex")

    return as_hex
