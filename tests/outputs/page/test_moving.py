"""Findings, steps, play, the log, keys and links all move the one moment."""

import pytest

from bench.browser import drawn
from hd44780_sim.recordings.files.formats.script import playing

pytestmark = pytest.mark.slow

REPEATS = "init; cmd 01 then 1ms; data 41 then 5ms; cmd 02 then 1.2ms; data 42 then 5ms; data 43"


@pytest.fixture
def lost_letter(make, examples):
    return make("replay", examples / "lost-letter.lcd")


def test_choosing_a_finding_goes_to_its_moment(lost_letter, view):
    viewer = view(lost_letter)
    findings = lost_letter.report["findings"]
    assert viewer.texts(".finding p") == [finding["message"] for finding in findings]
    for number, finding in reversed(list(enumerate(findings, 1))):
        viewer.click(f".finding:nth-child({number}) p")
        assert viewer.ms == pytest.approx(finding["time"] * 1000, abs=1e-4)
        assert viewer.text(".finding[aria-current=true] b") == finding["rule"]
    assert viewer.line == "data 48 'H' (busy: lost) busy-write lost-letter.lcd:7"


def test_a_finding_s_later_breaches_can_be_visited(script, view):
    viewer = view(script(REPEATS), "#finding=1")
    viewer.click("text=Later")
    assert viewer.line.startswith("data 42 'B' (busy: lost)")
    assert viewer.text("#span").startswith("1.2 ms is")
    assert viewer.text(".finding[aria-current=true] .aside").startswith("2 of 2")


def test_the_buttons_step_over_instructions_and_findings(script, view):
    viewer = view(script("init; cmd 01 then 1ms; data 41 then 5ms; read status; data 42; cmd 0E"))
    lines = []
    for button in ("previous", "previous", "previous", "next", "next-finding", "previous-finding"):
        viewer.click(f"#{button}")
        lines.append(viewer.line[:7])
    assert lines == ["cmd 0E ", "data 42", "data 41", "data 42", "data 41", "data 41"]


def test_idle_hours_do_not_swallow_the_slider(script, view):
    viewer = view(script('init; text "before the long wait"; wait 36000s; text "and after it"'))
    idle = 0
    for twentieths in range(21):
        viewer.slide(twentieths / 20)
        idle += 1000 < viewer.ms < 35_999_000
    assert 1 <= idle <= 4


def test_play_runs_to_the_end_and_can_be_paused(script, view):
    made = script('init; text "Go"; wait 3600s')
    viewer = view(made)
    end = viewer.ms
    # The page's clock is the test's, so that a busy machine cannot play to the end too soon.
    viewer.page.clock.install(time=0)
    viewer.page.clock.pause_at(10)
    viewer.click("#play")
    viewer.page.clock.run_for(500)
    viewer.click("#play")
    paused = viewer.ms
    viewer.page.clock.run_for(500)
    assert 100 < viewer.ms == paused < 110
    viewer.press("Tab", "Shift+Tab", "Space")
    viewer.page.clock.run_for(3500)
    assert viewer.ms == end and viewer.dots() == made.report["dots"]
    assert viewer.page.get_attribute("#play", "aria-label") == "Play"


def test_the_log_is_the_command_s_and_can_be_filtered(lost_letter, replay, examples, view):
    viewer = view(lost_letter, viewport={"width": 1280, "height": 1400})
    printed = replay(examples / "lost-letter.lcd", "--log").out.splitlines()
    expected = [" ".join(line.split()) for line in printed if " ms  " in line]
    lines = viewer.texts("#log-rows > div")
    assert [line[: len(start)] for line, start in zip(lines, expected, strict=True)] == expected
    filters = {"CLEAR": "01 01", "'l' -02": "6C 6C", "busy-write": "48", "?": ""}
    for words, values in filters.items():
        viewer.page.fill("#filter", words)
        assert viewer.texts("#log .value") == values.split()
    viewer.page.fill("#filter", "lcd:6")
    viewer.click("#log-rows > div")
    assert viewer.line == "cmd 01 Clear lost-letter.lcd:6"
    assert viewer.text("#log-count") == "1 of 23 lines"


def test_the_line_of_the_moment_is_in_view_as_the_page_opens(lost_letter, view):
    page = view(lost_letter, "#t=111.6ms", viewport={"width": 1280, "height": 930}).page
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    log = drawn(page).locator("#log").bounding_box()
    line = page.locator("#log [aria-selected=true]").bounding_box(timeout=5000)
    assert log["y"] <= line["y"] <= log["y"] + log["height"] - line["height"] + 1


@pytest.mark.parametrize(
    ("place", "brief"),
    [
        ("some folder/a (1).lcd:4", "a (1).lcd:4"),
        ("send (lib/Lcd.cpp:12), called from setup (My Sketch.ino:31)", "My Sketch.ino:31"),
    ],
)
def test_the_log_gives_the_place_that_the_user_wrote(place, brief, script, view, monkeypatch):
    monkeypatch.setattr(playing._Script, "locate", lambda *_: place)
    viewer = view(script("init"))
    assert viewer.text("#log [aria-selected=true] .place") == brief
    assert viewer.titles("#log [aria-selected=true]")[0].endswith(
        place.replace("some folder/", "").replace("lib/", "")
    )


def test_the_keyboard_alone_reaches_everything(lost_letter, view):
    viewer = view(lost_letter)
    viewer.press("Tab", "ArrowRight", "ArrowRight", "Enter")
    assert viewer.line.startswith("data 6C 'l' at 02")
    viewer.press("Tab", "Tab", "Enter")
    assert "busy-write" in viewer.line
    viewer.press("n")
    assert "slow-oscillator" in viewer.line
    viewer.press("Home", "ArrowRight", "/", *"clear", "Tab", "ArrowDown", "ArrowDown")
    assert viewer.line == "cmd 01 Clear lost-letter.lcd:6"
    viewer.page.focus("#slider")
    viewer.press("ArrowLeft", "ArrowLeft", "ArrowLeft")
    assert viewer.line == "cmd 01 Clear lost-letter.lcd:5"


def test_a_link_keeps_the_moment_the_finding_and_the_zoom(script, view):
    made = script(REPEATS)
    viewer = view(made, "#finding=1")
    viewer.click("text=Later")
    viewer.press("+")
    viewer.page.wait_for_url(lambda address: "view=" in address)
    other = view(made, "#" + viewer.page.url.split("#")[1])
    assert (other.ms, other.line) == (viewer.ms, viewer.line)
    assert other.texts(".repeats .aside") == viewer.texts(".repeats .aside")
    assert (other.pixels("#waves") != viewer.pixels("#waves")).mean() < 0.001


def test_a_link_that_makes_no_sense_opens_at_the_end_and_says_so(lost_letter, view):
    viewer = view(lost_letter)
    end = viewer.ms
    for fragment in ("t=soon&finding=9&view=1ms,0ms", "finding=length", "t=99999s", "t=%E0%"):
        viewer.go("t=1ms")
        viewer.go(fragment)
        assert viewer.ms == end and "address" in viewer.text("#status")


@pytest.mark.parametrize("module", ["16x2", "40x4"])
def test_nothing_overflows_a_phone(module, make, examples, view):
    made = make("replay", examples / "lost-letter.lcd", "--module", module)
    viewer = view(made, "#finding=1", viewport={"width": 320, "height": 640})
    assert drawn(viewer.page).evaluate("document.documentElement.scrollWidth") == 320
    assert viewer.page.locator("#slider").bounding_box()["y"] < 640


def test_the_canvases_follow_the_theme(lost_letter, view):
    viewer = view(lost_letter, color_scheme="light")
    paper = "getComputedStyle(document.body).backgroundColor"
    light = viewer.page.evaluate(paper), viewer.pixels(".cgram canvas").max()
    viewer.page.evaluate(
        """() => { window.told = new Promise(done =>
            matchMedia("(prefers-color-scheme: dark)").addEventListener("change", done)) }"""
    )
    viewer.page.emulate_media(color_scheme="dark")
    viewer.page.evaluate("told.then(() => null)")
    assert viewer.page.evaluate(paper) != light[0]
    assert viewer.pixels(".cgram canvas").max() < 100 < light[1]


def test_a_page_that_is_made_again_opens_at_its_own_end(script, view):
    first = script('init; text "old"')
    viewer = view(first)
    viewer.page.set_viewport_size({"width": 1000, "height": 700})
    viewer.page.wait_for_timeout(500)
    assert "#" not in viewer.page.url
    viewer.press("ArrowLeft")
    viewer.page.wait_for_url(lambda address: "#t=" in address)
    viewer.press("End")
    viewer.page.wait_for_url(lambda address: "#" not in address)
    cured = script('init; wait 2s; text "new"')
    cured.path.replace(first.path)
    viewer.page.reload()
    assert viewer.dots() == cured.report["dots"]


def test_a_time_is_read_as_people_write_it_and_shown_in_a_fitting_unit(script, view):
    viewer = view(script("init; wait 4000s"))
    clocks = {
        ".5s": "500.0000 ms",
        "2000.0000 ms": "2.0000000 s",
        "1.5E2µs": "150.0 µs",
        "+3.S": "3.0000000 s",
        "1:00:05.25": "1:00:05.2500000",
    }
    for typed, clock in clocks.items():
        viewer.go(f"t={typed}")
        assert viewer.text("#clock") == clock and "address" not in viewer.text("#status")


def test_the_slider_s_marks_are_where_their_times_are(lost_letter, view):
    viewer = view(lost_letter)
    viewer.overhear()
    viewer.page.set_viewport_size({"width": 1400, "height": 900})
    marks = viewer.page.wait_for_function("document.getElementById('overview').texts").json_value()
    assert len(marks) >= 6
    for text, x, _ in marks:
        viewer.go(f"t={text}")
        share = int(drawn(viewer.page).input_value("#slider")) / 1e6
        assert 6 + share * (viewer.box("#slider")["width"] - 12) == pytest.approx(x - 3, abs=1.5)


def test_the_filter_takes_its_own_example_and_whole_words(make, tmp_path, view):
    steps = 'init\nread status\ntext "a,"\ncmd 80\nread data\n' + "\n" * 24 + "cmd 0E"
    (tmp_path / "status_cmd.lcd").write_text(steps)
    viewer = view(make("replay", "status_cmd.lcd"))
    example = viewer.page.get_attribute("#filter", "placeholder").removeprefix("Filter: ")
    counts = {
        example: 10,
        "-status": 13,
        "read": 1,
        "read, data": 3,
        "','": 1,
        "lcd:3": 2,
        "ent": 1,
    }
    for words, count in counts.items():
        viewer.page.fill("#filter", words)
        assert viewer.text("#log-count").startswith(f"{count} of 14 lines"), words
    assert viewer.text("#log-count").endswith("the chosen one is hidden")


@pytest.mark.parametrize(
    "clicked", ["#zoom-in", "#next", "#speed", "#waves", "#places button", ".ddram button"]
)
def test_the_keys_go_on_working_after_a_click(clicked, lost_letter, view):
    viewer = view(lost_letter, "#t=110.7ms")
    viewer.click(clicked)
    viewer.press("Escape")  # which closes the list of speeds
    before = viewer.ms
    viewer.press("ArrowLeft")
    assert viewer.ms < before
    viewer.click(clicked)
    viewer.press("Escape")
    viewer.page.clock.install(time=0)
    viewer.page.clock.pause_at(10)
    viewer.press("Space")
    assert drawn(viewer.page).get_attribute("#play", "aria-label") == "Pause"
