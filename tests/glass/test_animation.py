"""The GIF, played back."""

import tracemalloc
from io import BytesIO

import numpy as np
import pytest
from PIL import Image, ImageSequence

from hd44780_sim.common.pins import DARK, RST
from hd44780_sim.common.units import MS, SECOND
from hd44780_sim.glass import animation
from hd44780_sim.glass.film import SCALE
from hd44780_sim.glass.still import picture
from hd44780_sim.outputs import gif
from tests.glass.rig import play, start

BLOCKS = "init; data FF*80"


def filmed(simulation, module, **options):
    simulation.module, file = module, BytesIO()
    film = gif.film(simulation, file.write, **options)
    film.file = file
    return film


def filming(name="1x1", **options):
    simulation = start(name)
    return simulation, filmed(simulation, simulation.module, **options)


def played(film):
    """The picture on show every 40 ms."""
    film.finish()
    pictures = []
    for frame in ImageSequence.Iterator(Image.open(film.file)):
        assert frame.info["duration"] % 40 == 0
        pictures += [np.array(frame.convert("RGB"), int)] * (frame.info["duration"] // 40)
    return pictures


def darkness(pictures):
    """That of a dot in the middle of a 1x1, from 0 at its lightest to 1 at its darkest."""
    height, width, _ = pictures[0].shape
    light = np.array([p[height // 2 - 4, width // 2].sum() for p in pictures])[3:]
    return np.concatenate([[0] * 3, (light.max() - light) / np.ptp(light)])


@pytest.mark.parametrize("contrast", [None, 0.7])
@pytest.mark.parametrize("name", ["16x2", "FDNC2002D-NSWBTW-51LR", "40x4"])
def test_the_last_picture_is_the_still(name, contrast):
    simulation, film = filming(name, contrast=contrast)
    second = '; enable 2; text "below"' if name == "40x4" else ""
    frame = play(simulation, f'init; text "Hello"; wait 200ms; cmd 1C{second}').finish().frame
    still = picture(frame, simulation.module, contrast=contrast, scale=SCALE).convert("RGB")
    assert np.abs(played(film)[-1] - np.array(still)).max() <= 4


def test_it_lasts_as_long_as_the_run_and_one_second_more():
    simulation, film = filming()
    play(simulation, BLOCKS).advance(3 * SECOND)
    assert len(played(film)) == 100
    assert Image.open(film.file).info["loop"] == 0


def test_dots_take_the_modules_rise_and_fall_times():
    simulation = start("1x1")
    look = simulation.module.look._replace(rise_time=400 * MS, fall_time=800 * MS)
    film = filmed(simulation, simulation.module._replace(look=look))
    play(simulation, "init; wait 900ms; data FF then 2s; cmd 08 then 2s")
    dot = darkness(played(film))
    dot = (dot - dot[24]) / (1 - dot[24])  # from unlit to lit
    changing = (dot > 0.1) & (dot < 0.9)
    assert not changing[15:25].any()
    assert 40 * changing[25:75].sum() == pytest.approx(400, abs=60)
    assert 40 * changing[75:].sum() == pytest.approx(800, abs=90)


def test_the_cursor_blinks_every_64_frames():
    simulation, film = filming()
    play(simulation, "init; cmd 0D then 4s")
    on = darkness(played(film)) > 0.5
    starts = np.flatnonzero(on[1:] & ~on[:-1])
    assert len(starts) == 5
    assert 40 * np.diff(starts).mean() == pytest.approx(64 * 3200 / 270, abs=15)


def test_the_backlight_switches_when_it_is_told_to():
    simulation, film = filming()
    play(simulation, BLOCKS)
    simulation.apply(995 * MS, DARK)
    simulation.apply(1995 * MS, 0)
    simulation.advance(2 * SECOND)
    look = simulation.module.look
    corners = [p[4 * SCALE + 6, p.shape[1] // 2] for p in played(film)]
    unlit = [
        np.abs(c - look.background_unlit).sum() < np.abs(c - look.background_lit).sum()
        for c in corners
    ]
    assert unlit == [False] * 25 + [True] * 25 + [False] * 25


def test_a_run_with_no_samples_gives_blank_glass():
    assert len(played(filming()[1])) == 25


def test_time_goes_on_through_a_reset():
    simulation, film = filming()
    play(simulation, BLOCKS).apply(SECOND, RST)
    simulation.apply(2 * SECOND, 0)
    simulation.advance(3 * SECOND)
    dot = darkness(played(film))
    assert (len(dot), dot[24] > 0.9, dot[-1] < 0.2) == (100, True, True)


@pytest.mark.parametrize(("limit", "value"), [("MOST_SECONDS", 1), ("MOST_BYTES", 20_000)])
def test_it_stops_at_a_limit_and_says_so(limit, value, monkeypatch):
    monkeypatch.setattr(animation, limit, value)
    simulation, film = filming()
    assert (film.full, film.note) == (False, None)
    play(simulation, "init; cmd 0D then 3s")
    seconds = len(played(film)) / 25
    assert film.full
    assert seconds <= 1 if limit == "MOST_SECONDS" else seconds < 3
    assert f"only the first {seconds:g} s" in film.note


def test_a_still_display_takes_no_more_memory_as_time_passes():
    simulation, film = filming("16x2")
    play(simulation, BLOCKS).advance(SECOND)
    tracemalloc.start()
    try:
        simulation.advance(4 * SECOND)
        kept, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept < 1_000_000
    film.finish()
    assert Image.open(film.file).n_frames < 20
