"""Each breach is shown where it happened, against the right limit, and blames the right line."""

import pytest

from hd44780_sim.common.findings import Breach, Candidate, Doubt
from hd44780_sim.common.units import MS, US
from hd44780_sim.recordings.files.formats.script import playing

pytestmark = pytest.mark.slow

THRICE = "init; " + "; ".join(f"cmd 01 then {us}us; data 41 then 5ms" for us in (800, 900, 1000))


@pytest.fixture
def source(monkeypatch):
    """Call with what a script's source is to have found, as a capture's would."""

    def source(**members):
        plain = playing._Script.stimulus

        def stimulus(script):
            vars(made := plain(script)).update(members)
            return made

        monkeypatch.setattr(playing._Script, "stimulus", stimulus)

    return source


def words(viewer, start):
    return [text for text, _, _ in viewer.labels() if start in text]


@pytest.mark.parametrize(
    ("steps", "options", "limit"),
    [
        ("init; cmd 01 then 1ms; data 41", ["--osc", "350kHz"], "this chip is busy for 1.171 ms"),
        ("init; cmd 01 then 1.7ms; data 41", [], "a slow chip is busy for 2.158 ms"),
        ("power-on then 5ms; cmd 38", [], "this chip is busy for 10 ms"),
        ("power-on then 12ms; cmd 38", [], "datasheet: at least 15 ms"),
    ],
)
def test_a_limit_says_whose_it_is(steps, options, limit, script, view):
    viewer = view(script(steps, *options))
    viewer.overhear()
    viewer.click(".finding a")
    limits = [(y, text) for text, _, y in viewer.labels() if " for " in text or "least" in text]
    assert min(limits)[1] == limit


def test_every_breach_in_view_has_its_measure_at_any_zoom(script, view):
    viewer = view(script(THRICE), viewport={"width": 1600, "height": 1000})
    viewer.overhear()
    viewer.go("view=108ms,20ms")
    assert words(viewer, "measured") == [
        f"measured {each}" for each in ("800.3 µs", "900.3 µs", "1 ms")
    ]
    assert words(viewer, "busy for") == ["this chip is busy for 1.519 ms"] * 3
    viewer.go("view=115ms,1us")
    assert words(viewer, "measured") == ["measured 900.3 µs"]
    viewer.go("view=0ms,1s")
    assert words(viewer, "measured") == ["3 × measured 800.3 µs to 1 ms"]


def test_breaches_that_are_known_only_at_the_end_can_each_be_visited(script, view):
    viewer, lines = view(script("init; data 00 41 01 02 03"), "#finding=1"), []
    for _ in range(4):
        lines.append(viewer.line.split(" at ")[0][-2:])
        assert "undefined-glyph" in viewer.line
        viewer.click("text=Later")
    assert lines == ["00", "01", "02", "03"]


def test_text_off_the_glass_is_blamed_on_its_write(script, view):
    viewer = view(script('init; text "0123456789ABCDEFxy"; cmd C0; text "fine"'), "#finding=1")
    assert viewer.line == "data 78 'x' at 10 off-glass in.lcd:2"


def test_a_breach_of_no_transfer_has_a_line_of_its_own(script, source, view):
    source(breaches=[Breach("glitch", 109 * MS + 50 * US, "A glitch.", 3)])
    viewer = view(script('init; text "Innocent"'), "#finding=1")
    assert viewer.line == "no one transfer is to blame glitch"
    assert viewer.texts("#log .breaches").count("glitch") == 1
    assert viewer.text(".repeats .aside") == "1 of 3; the page has 1 of them"


def test_of_two_lines_at_one_moment_each_can_be_chosen_and_one_is_to_blame(script, view):
    made = script("init; enable 1; cmd 01 then 1ms; enable both; data 41", "--module", "40x4")
    viewer = view(made, "#finding=1")
    assert viewer.line == "E1 data 41 'A' (busy: lost) busy-write in.lcd:5"
    viewer.press("ArrowRight")
    assert viewer.line == "E2 data 41 'A' at 00 in.lcd:5"
    viewer.click("#log-rows > div:nth-last-child(2)")
    assert viewer.line.startswith("E1 data")
    viewer.page.wait_for_url(lambda address: "line=" in address)
    assert view(made, "#" + viewer.page.url.split("#")[1]).line == viewer.line


@pytest.mark.parametrize("module", ["16x2", "40x4"])
@pytest.mark.parametrize("size", [(1366, 650), (375, 667)])
def test_a_chosen_finding_and_its_measurement_are_in_sight(module, size, script, view):
    made = script(f"{THRICE}; data 00; cmd A9 02 then 1.7ms; data 42", "--module", module)
    viewer = view(made, viewport={"width": size[0], "height": size[1]})
    assert len(made.report["findings"]) >= 4
    for _ in made.report["findings"]:
        viewer.press("n")
        display, finding, waves, slider = map(
            viewer.box, ("#display", ".finding[aria-current=true]", "#waves", "#transport")
        )
        assert display["bottom"] <= finding["top"] and finding["bottom"] <= slider["top"]
        assert waves["top"] >= (display["bottom"] if size[0] < 900 else 0)
        is_measured = "short of" in viewer.text("#span")
        assert not is_measured or waves["top"] + 58 <= slider["top"]


def test_a_doubt_comes_first_and_nothing_is_held_against_the_driver(script, source, replay, view):
    candidates = [
        Candidate("--pins rs=<a>,e=B", ["Hello", ""]),
        Candidate("--pins e=A", ["<b>", ""]),
    ]
    source(doubt=lambda: Doubt("Two wirings fit.", candidates))
    viewer = view(script(THRICE, statuses=(3,)))
    assert viewer.texts("#candidates pre") == ["Hello", "<b>"]
    assert viewer.texts("#candidates code") == [each.options for each in candidates]
    first, second = (viewer.box(f"#candidates figure:nth-child({at})") for at in (1, 2))
    assert first["top"] == second["top"] and first["bottom"] < viewer.box("#display")["top"]
    assert viewer.text("body").count("Two wirings fit.") == 1
    assert viewer.text("#verdict") == "No verdict" and "busy-write" not in viewer.text("body")
    assert "busy-write" not in replay("in.lcd", "--log").out
