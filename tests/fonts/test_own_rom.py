"""A user's own ROM, from the file to the glass."""

import json

import pytest

from hd44780_fonts import load_font
from hd44780_sim.cli.main import main

# Eleven different rows, so that none can be lost or moved unseen.
DOTS = [f"{2 * row + 3:05b}".replace("0", ".").replace("1", "#") for row in range(11)]


@pytest.mark.parametrize("engine", ["model", "rtl"])
@pytest.mark.parametrize("form", ["text", "bdf", "raw"])
def test_every_form_reaches_the_glass_on_both_engines(tmp_path, capsys, form, engine):
    rom, script = tmp_path / "rom", tmp_path / "show.lcd"
    rom.write_text("\n".join(["hd44780-font 1", "base japanese", "code 80", *DOTS, "end"]))
    rom.write_bytes(load_font(rom).export(form))
    script.write_text("init\ndata 80\n")
    options = ["--module", "8x1-tall", "--font", str(rom), "--engine", engine, "--json"]
    assert main(["replay", str(script), *options]) == 0
    assert [row[:5] for row in json.loads(capsys.readouterr().out)["dots"]] == DOTS
