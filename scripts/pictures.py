"""Redraw docs/pictures/ from the model's pins. `make pictures` runs this."""

import sys
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from hd44780_fonts import load_font
from hd44780_parts import find_module
from hd44780_sim.cli.show import script_for
from hd44780_sim.common.files import write_file
from hd44780_sim.glass.still import SCALE, encode_png, picture
from hd44780_sim.glass.voltage_plot import plot_png
from hd44780_sim.outputs.gif import film
from hd44780_sim.recordings.files.formats.script.playing import script_stimulus
from hd44780_sim.simulation import Simulation

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "pictures"
SHEET_SCALE = 10  # pixels a millimetre

# The sheet's rows, and what each module says.
SHEET = (
    {
        "FDNC2002D-NSWBTW-51LR": "Amaranth and Python,\nexact to the clock",
        "FECC1602B-MSWFBW-51LR": "Привет, мир!\nТочка за точкой",
    },
    {
        "FDCC1602D": "Hello, world!\nHD44780 ｺﾝﾆﾁﾊ",
        "FDCC0802C-RNNYBH-16LE": "21.5°C\n48% RH",
        "BC1604A": "Every dot here\nwas decoded from\nthe COM and SEG\npins: 1/16 duty",
    },
)
MARGIN, GAP, CAPTION = 36, 36, 60
PAPER, INK, FAINT_INK = "#f3f4f6", "#1f2328", "#656d76"

SCROLLING = """
init
cmd 0D
text "Hello," then 300ms
text " world!" then 1300ms
cmd 0C
cmd 1C then 250ms
cmd 1C then 250ms
cmd 1C then 250ms
"""


def simulation_of(name: str) -> Simulation:
    module = find_module(name)
    return Simulation(module, load_font(module.font))


def play(simulation: Simulation, script: str) -> Simulation:
    simulation.play(script_stimulus(script, simulation.module, simulation.font))
    return simulation


def showing(name: str, text: str) -> Simulation:
    simulation = simulation_of(name)
    return play(simulation, script_for(text, simulation.module, simulation.font))


def still(simulation: Simulation, scale: int = SCALE, contrast: float | None = None) -> Image.Image:
    return picture(simulation.finish().frame, simulation.module, contrast=contrast, scale=scale)


def sheet(stills: dict[str, Image.Image]) -> Image.Image:
    """The modules at one scale, each above its name."""
    widths = [sum(stills[name].width + GAP for name in row) - GAP for row in SHEET]
    heights = [max(stills[name].height for name in row) for row in SHEET]
    size = max(widths) + 2 * MARGIN, sum(heights) + len(SHEET) * (CAPTION + GAP) + MARGIN // 2
    image = Image.new("RGB", size, PAPER)
    draw = ImageDraw.Draw(image)
    bottom = MARGIN
    for row, width, height in zip(SHEET, widths, heights, strict=True):
        left, bottom = (image.width - width) // 2, bottom + height
        for name in row:
            image.paste(stills[name], (left, bottom - stills[name].height))
            module, middle = find_module(name), left + stills[name].width // 2
            panel = module.look.description.split(",")[0]
            details = f"{module.columns}x{module.rows}, {module.chip.name.upper()}, {panel}"
            draw.text((middle, bottom + 24), name, INK, ImageFont.load_default(24), "mm")
            draw.text((middle, bottom + 52), details, FAINT_INK, ImageFont.load_default(20), "mm")
            left += stills[name].width + GAP
        bottom += CAPTION + GAP
    return image


def animation() -> bytes:
    simulation = simulation_of("16x2")
    file = BytesIO()
    shot = film(simulation, file.write)
    play(simulation, SCROLLING)
    shot.finish()
    return file.getvalue()


def pictures() -> dict[str, bytes]:
    """Each file's name and content."""
    runs = {name: showing(name, text) for row in SHEET for name, text in row.items()}
    images = {name.split("-")[0].lower(): still(run) for name, run in runs.items()}
    images["modules"] = sheet({name: still(run, SHEET_SCALE) for name, run in runs.items()})
    images["blocks"] = still(play(simulation_of("16x2"), "wait 1ms"), contrast=0.8)
    hello = showing("16x2", "Hi")
    return {
        **{f"{name}.png": encode_png(image, optimize=True) for name, image in images.items()},
        "voltages.png": plot_png(hello.finish().frame, hello.module),
        "scrolling.gif": animation(),
    }


def main(folder: Path = FOLDER) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in pictures().items():
        write_file(folder / name, content)
        print(f"{name}: {len(content) / 1000:.0f} kB")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
