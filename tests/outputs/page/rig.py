"""A page as its reader sees it."""

import json
import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from bench.browser import drawn
from hd44780_parts import find_module
from hd44780_sim.common.units import MS, parse_time
from hd44780_sim.glass.colours import dot_colours
from hd44780_sim.glass.painter import _dot_edges

# Notes what is written on each canvas, since the last time that it was cleared.
_OVERHEAR_TEXT = """() => {
  const pen = CanvasRenderingContext2D.prototype, { fillText, reset } = pen;
  pen.reset = function () { this.canvas.texts = []; reset.call(this); };
  pen.fillText = function (...all) { this.canvas.texts.push(all); fillText.apply(this, all); };
}"""


class Made(NamedTuple):
    path: Path
    report: dict
    err: str

    @property
    def text(self):
        return self.path.read_text("utf-8")

    @property
    def data(self):
        return json.loads(re.search(r'id="run">(.*?)</script>', self.text)[1])


class Viewer:
    def __init__(self, page, made, complaints):
        self.page, self.made, self.complaints = page, made, complaints

    def text(self, selector):
        return " ".join(drawn(self.page).inner_text(selector).split())

    def texts(self, selector):
        found = drawn(self.page).locator(selector).all_inner_texts()
        return [" ".join(text.split()) for text in found]

    def titles(self, selector):
        return drawn(self.page).eval_on_selector_all(selector, "all => all.map(it => it.title)")

    def click(self, selector):
        drawn(self.page).click(selector, force=True)

    def press(self, *keys):
        for key in keys:
            drawn(self.page).keyboard.press(key)

    def slide(self, share):
        drawn(self.page).fill("#slider", str(round(share * 1_000_000)))

    def go(self, fragment):
        """As if the address had been edited."""
        drawn(self.page).evaluate(
            """fragment => new Promise(done => {
              addEventListener("hashchange", () => done(), { once: true });
              location.hash = fragment;
            })""",
            fragment,
        )

    def overhear(self):
        drawn(self.page).evaluate(_OVERHEAR_TEXT)

    def labels(self):
        """The texts on the waveforms, with x and y. Call `overhear` before they change."""
        return drawn(self.page).evaluate("document.getElementById('waves').texts")

    @property
    def ms(self):
        clock = self.text("#clock")
        if ":" in clock:
            return 1000 * sum(
                float(part) * 60**at for at, part in enumerate(clock.split(":")[::-1])
            )
        return parse_time(clock) / MS

    @property
    def line(self):
        """The log's line for this moment, without its time."""
        return self.text("#log [aria-selected=true]").split(" ", 2)[2]

    def box(self, selector):
        return drawn(self.page).eval_on_selector(selector, "it => it.getBoundingClientRect()")

    def pixels(self, canvas):
        return pixels_of(drawn(self.page).eval_on_selector(canvas, "canvas => canvas.toDataURL()"))

    def dots(self, light=True):
        return dots_in(self.pixels("#dots"), self.made.report["module"], light)


def pixels_of(address):
    return np.array(Image.open(BytesIO(b64decode(address.split(",")[1]))).convert("RGB"), int)


def dots_in(pixels, name, light=True):
    """The canvas, read where the PNG's painter puts the dots, in the report's form."""
    module = find_module(name)
    size = module.geometry
    across = _dot_edges(module.columns, 5, size.dot_width, size.dot_gap, size.column_gap)
    down = _dot_edges(module.rows, module.dot_rows, size.dot_height, size.dot_gap, size.row_gap)
    xs = ((across.mean(0) / size.view_width + 0.5) * pixels.shape[1]).astype(int)
    ys = ((down.mean(0) / size.view_height + 0.5) * pixels.shape[0]).astype(int)
    ground, dot = dot_colours(module.look, light)
    assert tuple(pixels[0, 0]) == ground
    to_ground, to_dot = (abs(pixels[np.ix_(ys, xs)] - each).sum(2) for each in (ground, dot))
    return ["".join(".#"[int(lit)] for lit in row) for row in to_dot < to_ground]
