"""The dots on the page are the report's, at the end and at any moment before it."""

import random

import pytest

from hd44780_sim.outputs.page import recorder

BUSY = """init; enable {enable}; cmd 40; data 04 0E 1F 15 1B 0E 04 11 01 02 03; cmd 80
text "Ag\\x00 quick brown fox jumps over the lazy dog"; cmd C1; text "jq\\x01" then 5ms
cmd 0E then 5ms; cmd 18; cmd 18 then 5ms; cmd 41; data 1F then 5ms; cmd 34 then 5ms
cmd 30 then 5ms; cmd 38; cmd 08 then 5ms; cmd 0C; cmd 01 then 5ms; text "End"
"""


@pytest.mark.parametrize("module", ["16x2", "16x1", "20x4", "40x4", "FDNC2002D-NSWBTW-51LR"])
def test_each_moment_shows_what_stopping_there_would(module, script, replay, view, monkeypatch):
    monkeypatch.setattr(recorder, "STRETCH_STEPS", 16)
    made = script(BUSY.format(enable=2 if module == "40x4" else 1), "--module", module)
    viewer = view(made)
    assert viewer.dots() == made.report["dots"]
    pictures = set()
    for time in ("111ms", "112.5ms", *(f"{ms}ms" for ms in range(118, 160, 5))):
        viewer.go(f"t={time}")
        stopped = replay("in.lcd", "--module", module, "--at", time, "--json").report
        assert viewer.dots() == stopped["dots"], time
        pictures.add("".join(stopped["dots"]))
    assert len(pictures) >= 6


@pytest.mark.parametrize("module", ["8x1", "16x1", "20x4", "40x2"])
def test_any_state_is_drawn_as_the_pins_show_it(module, script, replay, view):
    chance, modes = random.Random(module), [0x30, 0x34, 0x38, 0x3C]
    bursts = []
    for mode in modes * 2:
        glyphs, codes = (chance.randbytes(count).hex(" ") for count in (64, 80))
        custom = " ".join(f"{chance.randrange(16):02X}" for _ in range(30))
        shifts = f"cmd {chance.choice(['18', '1C'])}*{chance.randrange(1, 9)}"
        counter = chance.choice([0x40, 0x80, 0xC0]) + chance.randrange(8)
        bursts.append(
            f"cmd {mode:02X} 0E 40; data {glyphs}; cmd 80; data {codes}; data {custom}; {shifts}; "
            f"cmd {counter:02X} then 200ms"
        )
    viewer = view(script("; ".join(["init", *bursts]), "--module", module))
    for ms in range(230, 1900, 219):
        viewer.go(f"t={ms}ms")
        stopped = replay("in.lcd", "--module", module, "--at", f"{ms}ms", "--json").report
        assert viewer.dots() == stopped["dots"], ms


def test_the_design_s_run_is_drawn_too(script, view):
    made = script('init; text "Design"; cmd 0E', "--engine", "rtl")
    viewer = view(made)
    viewer.press("ArrowLeft")
    assert viewer.line.startswith("cmd 0E") and viewer.dots() == made.report["dots"]


def test_the_slider_goes_from_a_blank_display_to_the_report(make, view):
    made = make("show", "Hello\\nWorld")
    viewer, lit = view(made), []
    for share in (0, 0.6, 0.8, 1):
        viewer.slide(share)
        lit.append("".join(viewer.dots()).count("#"))
    assert 0 == lit[0] < lit[1] < lit[2] < lit[3] and viewer.dots() == made.report["dots"]


def test_the_cursor_blinks_when_the_chip_s_does(script, replay, view):
    viewer, cells = view(script('init; text "A"; cmd 0D; wait 2s')), []
    for ms in (200, 550, 900, 1300):
        viewer.go(f"t={ms}ms")
        assert viewer.dots() == replay("in.lcd", "--at", f"{ms}ms", "--json").report["dots"]
        cells.append(viewer.dots()[0][5:10])
    assert cells == [".....", "#####"] * 2


def test_a_run_that_ends_at_once_is_given_time_to_blink(script, view):
    viewer = view(script("init; cmd 0D"), "#t=550ms")
    assert viewer.dots()[0][:6] == "#####."


def test_the_contrast_knob_brings_out_the_row_of_blocks(script, view):
    dots = view(script("wait 1ms", "--contrast", "0.9")).dots()
    assert (set(dots[0]), set(dots[8])) == ({"#"}, {"."})


def test_a_character_leads_to_its_write(script, view):
    viewer = view(script('init; text "abc"; cmd 81; text "X"; cmd 18; cmd C0; text "later"'))
    viewer.click("#places button:nth-child(1)")
    assert viewer.line == "data 58 'X' at 01 in.lcd:4"
    assert viewer.text("#status").endswith("by in.lcd:4.")
    viewer.click("#places button:nth-child(10)")
    assert viewer.line == "cmd 01 Clear in.lcd:1"


def test_on_a_40x4_a_character_leads_to_its_own_controller_s_write(script, view):
    viewer = view(script('init; enable 2; text "low"; enable 1; text "top"', "--module", "40x4"))
    viewer.click("#places button:nth-child(82)")
    assert viewer.line == "E2 data 6F 'o' at 01 in.lcd:3"


def test_memory_shows_the_window_the_counter_the_glyphs_and_the_flags(script, view):
    viewer = view(script('init; cmd 48; data 10 00 01; cmd C0; text "Hi"; cmd 18; cmd 0E'))
    shown = [title[6:8] for title in viewer.titles(".ddram .shown")]
    assert shown == [f"{line + at:02X}" for line in (0, 0x40) for at in range(1, 17)]
    assert viewer.titles(".ddram .counter") == ["DDRAM 42: 20  "]
    assert viewer.text(".counter-text") == "counter at DDRAM 42, shifted 1 left"
    on = ["8 bits", "2 lines", "display on", "cursor on", "increment"]
    assert viewer.texts(".flags .set span") == on
    glyph = viewer.pixels(".cgram button:nth-child(2) canvas")[1::5, 1::5].sum(2) < 300
    assert [tuple(map(int, at)) for at in zip(*glyph.nonzero(), strict=True)] == [(0, 0), (2, 4)]
    viewer.click(".cgram button:nth-child(2)")
    assert viewer.line == "data 01 ....# at CGRAM 0A in.lcd:3"


def test_choices_answer_for_what_was_seen_and_offer_the_way_back(script, view):
    viewer = view(script('init; text "ab"; cmd 48; data 1F; cmd 82; data 01 63; cmd 18'))
    end = viewer.ms
    viewer.click("#places button:nth-child(1)")
    assert viewer.line.startswith("data 62 'b'") and viewer.text("#status").startswith("Went back")
    viewer.click(".cgram button:nth-child(2)")
    assert viewer.line.startswith("data 1F ##### at CGRAM 08")
    viewer.click("#places button:nth-child(3)")  # blank now, and 'c' as it was seen
    assert viewer.line.startswith("data 63 'c'")
    viewer.click(".cgram button:nth-child(3)")
    assert viewer.text("#status").startswith("Glyph 02 had not been written")
    viewer.click("text=Go to the end")
    assert viewer.ms == end and viewer.page.locator("#back").is_hidden()


@pytest.mark.parametrize(("module", "size"), [("40x4", (1366, 650)), ("16x2", (360, 640))])
def test_choosing_a_cell_moves_nothing_and_keeps_the_line_s_number(
    module, size, make, tmp_path, view
):
    name = "a_long_name_" * 12 + ".lcd"
    steps = "init\n" + "cmd 01 then 1ms\ndata 41 then 5ms\n" * 2 + "cmd 18\n" * 12 + 'text "abc"'
    (tmp_path / name).write_text(steps)
    made = make("replay", name, "--module", module)
    viewer = view(made, viewport={"width": size[0], "height": size[1]})
    viewer.press("n")
    cell = ".ddram button:nth-of-type(2)"
    viewer.page.eval_on_selector(cell, "it => it.scrollIntoView({ block: 'center' })")
    before = viewer.box(cell)
    viewer.page.mouse.click(before["x"] + 5, before["y"] + 5)
    assert "DDRAM 01" in viewer.text("#status") and viewer.box(cell) == before
    viewer.press("End")
    viewer.click(cell)
    assert viewer.text("#status").endswith(".lcd:18.") and viewer.box(cell) == before
    assert viewer.page.eval_on_selector("#status", "it => it.scrollHeight <= it.clientHeight")
    line, number = (viewer.box(f"#log [aria-selected=true]{each}") for each in ("", " .number"))
    assert number["width"] > 15 and number["right"] <= line["right"]
