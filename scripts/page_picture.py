"""Photograph docs/pictures/page.png in Chromium: `python -m scripts.page_picture`."""

import sys
import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image

from bench.browser import chromium, drawn
from hd44780_sim.cli.main import main as hd44780
from hd44780_sim.common.files import write_file
from hd44780_sim.glass.still import encode_png

ROOT = Path(__file__).resolve().parent.parent
# The last letter has just been written, and the lost one is still in view.
FRAGMENT = "#t=111.6ms&view=108.45ms,3.4ms"
WIDTH, HEIGHT, SCALE = 1280, 947, 1.5


def picture() -> bytes:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder) / "page.html"
        hd44780(["replay", str(ROOT / "examples" / "lost-letter.lcd"), "--html", str(path)])
        page = browser.new_page(
            viewport={"width": WIDTH, "height": HEIGHT}, device_scale_factor=SCALE
        )
        page.goto(path.as_uri() + FRAGMENT)
        return encode_png(Image.open(BytesIO(drawn(page).screenshot())), optimize=True)


def main(folder: Path = ROOT / "docs" / "pictures") -> None:
    content = picture()
    write_file(folder / "page.png", content)
    print(f"page.png: {len(content) / 1000:.0f} kB")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
