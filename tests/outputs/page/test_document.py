"""The file itself: its size and limits, what it says without scripts, and that text stays text."""

import json
import re
import tempfile
import zlib
from base64 import b64decode
from io import BufferedRandom, FileIO

import pytest

from hd44780_sim.outputs.page import recorder, selection
from hd44780_sim.outputs.page.places import without_folders
from tests.recordings.files.rig import FOUR, csv_text, traffic

MARKUP = "<img src=x onerror=alert(1)><!--<script>'\"&amp;${title}"


@pytest.mark.parametrize("engine", ["model", "lockstep"])
def test_making_a_page_does_not_change_the_report(engine, script, replay):
    steps = 'bus 4; init; cmd 01 then 1ms; nibble 4; text "Hi"; read status; read data'
    made = script(steps, "--engine", engine)
    assert made.report == replay("in.lcd", "--engine", engine, "--json").report
    assert made.report["findings"]


def test_a_short_run_s_page_is_small_and_always_the_same(make, examples):
    first, second = (make("replay", examples / "scroll.lcd") for _ in range(2))
    assert first.text == second.text and first.path.stat().st_size < 200_000


def test_the_verdict_and_the_findings_need_no_scripts(make, examples, view):
    made = make("replay", examples / "lost-letter.lcd")
    text = view(made, java_script_enabled=False).page.inner_text("body")
    assert "1 error and 1 warning" in text and "ello, world!" in text
    assert all(finding["message"] in text for finding in made.report["findings"])
    assert "Log" not in text


def test_the_display_and_a_file_s_name_stay_text(make, tmp_path, view):
    name = MARKUP + ".lcd"
    rows = 'text "</script><script>alert(2)</script>"\ncmd C0\ntext "</pre><b id=made>"'
    (tmp_path / name).write_text(f"init\n{rows}\ncmd 02 then 1ms\ndata 3C")
    viewer = view(make("replay", name, "--module", "40x2"))
    viewer.click("#places button")
    assert viewer.text("h1") == name and viewer.page.title().startswith(name)
    assert viewer.line == f"data 3C '<' at 00 {name}:2"
    assert viewer.page.text_content("pre").startswith("</script><script>alert(2)</script>")
    assert viewer.page.locator("img, #made").count() == 0
    assert viewer.page.locator("script").count() == 2


def test_wiring_that_was_worked_out_is_shown_and_its_names_stay_text(make, tmp_path, view):
    names = {
        f"<img/src=x{letter}>": pin for letter, pin in zip("pqrstuv", FOUR.values(), strict=True)
    }
    (tmp_path / "a.csv").write_text(csv_text(traffic(), names))
    viewer = view(make("replay", "a.csv"))
    assert viewer.texts("#remarks dt")[0] == "Wiring"
    assert re.match("--pins .*rs=<img/src=xp>", viewer.texts("#remarks code")[0])
    assert not viewer.page.locator("img").count()


def test_a_name_that_is_not_unicode_is_spelt_out(make, tmp_path):
    (tmp_path / "caf\udce9.lcd").write_text("init")
    assert "<h1>caf\\udce9.lcd</h1>" in make("replay", "caf\udce9.lcd").text


def test_the_policy_forbids_fetching_and_other_scripts(make, view):
    made = make("show", "Hi")
    assert re.search(r"content=\"default-src 'none'; script-src 'sha256-[^']+'; ", made.text)
    added = "<script>document.title = 'ran'</script></body>"
    made.path.write_text(made.text.replace("</body>", added), "utf-8")
    viewer = view(made)
    assert viewer.text("#verdict") == "No faults found" and viewer.page.title() != "ran"
    assert viewer.page.evaluate("fetch('data:,x').then(() => 'fetched', () => 'no')") == "no"
    assert all("Content Security Policy" in each for each in viewer.complaints)
    viewer.complaints.clear()


@pytest.mark.parametrize(
    "limit", [("MOST_STEPS", 450), ("MOST_BYTES", 14_000), ("MOST_CHANGES", 1400)]
)
def test_past_a_limit_it_keeps_what_is_round_the_findings(limit, script, view, monkeypatch):
    monkeypatch.setattr(recorder, "STRETCH_STEPS", 50)
    monkeypatch.setattr(selection, *limit)
    filler = "; ".join(['cmd 80; text "0123456789"'] * 100)
    lost = "cmd 02 then 1ms; data 58 then 5ms"
    made = script(f'init; cmd C0; text "old"; {filler}; {lost}; {filler}')
    (note,) = re.findall(r"note: (A page holds .*)", made.err)
    gaps = [each for each in made.data["stretches"] if "leftOut" in each]
    assert len(gaps) == 2 and f"{sum(each['leftOut'] for each in gaps):,} of 2,214" in note
    viewer = view(made)
    assert note in viewer.text("#remarks") and viewer.dots() == made.report["dots"]
    viewer.click("#places button:nth-child(17)")
    assert "left out" in viewer.text("#status")
    viewer.click(".finding a")
    assert viewer.line.startswith("data 58 'X' (busy: lost)") and "#" in viewer.dots()[10]
    viewer.go(f"t={(gaps[0]['end'] - 1000) // 1000}ns")
    assert viewer.text("#status") == "This stretch of the run is left out of the page."
    viewer.press("3")
    assert viewer.line.endswith("transfers are left out of this page")


def test_a_stretch_that_ends_during_a_clear_waits_for_its_outcome(script, view, monkeypatch):
    monkeypatch.setattr(recorder, "_STRETCH_CHANGES", 20)
    polls = "; ".join(["read status then 20us"] * 100)
    made = script(f'init; cmd A0; text "####"; cmd 01 then 1us; {polls}')
    logs = [json.loads(zlib.decompress(b64decode(each["log"]))) for each in made.data["stretches"]]
    assert len(logs) > 10 and sum(sum(log["repeats"]) for log in logs) == 114
    viewer = view(made)
    viewer.press("ArrowLeft")
    for later in (0, 0.5, 0.5):
        viewer.go(f"t={viewer.ms + later + 0.001}ms")
        assert len(viewer.titles(".ddram .blank")) == 80


def test_a_full_temporary_folder_is_a_plain_error(replay_script, tmp_path, monkeypatch):
    monkeypatch.setattr(
        tempfile, "TemporaryFile", lambda **_: BufferedRandom(FileIO("/dev/full", "r+"))
    )
    (tmp_path / "a.html").write_text("the old one")
    status, _, err = replay_script("init", "--html", "a.html")
    assert status == 2 and "temporary file: No space left" in err
    assert (tmp_path / "a.html").read_text() == "the old one"


def test_a_run_with_no_transfer_is_not_called_faultless(make, tmp_path):
    (tmp_path / "idle.py").write_text("print('no display here')")
    (tmp_path / "idle.lcd").write_text("wait 1ms")
    for words in (("run", "idle.py"), ("replay", "idle.lcd")):
        assert "The chip was sent nothing</h2>" in make(*words, statuses=(0, 2)).text


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
@pytest.mark.parametrize(
    ("ending", "note"),
    [
        ("raise KeyError('s3cret')", "The program failed at"),
        ("t = Thread(name='<b>', target=lambda: {}['s3cret']); t.start()", "The thread '<b>'"),
    ],
)
def test_a_program_that_died_is_not_called_faultless(make, tmp_path, view, ending, note):
    start = "from RPLCD.i2c import CharLCD; from threading import Thread; CharLCD('PCF8574', 0x27)"
    (tmp_path / "dies.py").write_text(f"{start}\n{ending}")
    made = make("run", "dies.py", statuses=(0, 2))
    page = view(made, java_script_enabled=False).page
    assert page.inner_text("#verdict.error").startswith("The program failed")
    said = page.inner_text("#remarks dd")
    assert said.startswith(note) and said.endswith("with KeyError (dies.py:2).")
    assert "s3cret" not in made.text


def test_the_log_has_the_line_that_tells_most(make, tmp_path, view):
    (tmp_path / "p.py").write_text(
        "from RPLCD.i2c import CharLCD\n"
        "def show(lcd, text): lcd.write_string(text)\n"
        "def main():\n"
        "    lcd = CharLCD('PCF8574', 0x27)\n"
        "    show(lcd, 'a')\n"
        "    show(lcd, 'b')\n"
        "main()\n"
    )
    places = view(make("run", "p.py")).texts("#log .place")
    assert places[-3:] == ["p.py:4", "p.py:5", "p.py:6"]


def test_the_log_s_current_line_is_in_sight_beside_a_long_report(script, view):
    made = script('cmd 01 then 1us; init; cmd 02 then 1ms; text "' + "x" * 70 + '"')
    page = view(made, viewport={"width": 1280, "height": 760}).page
    line = page.locator("#log [aria-selected=true]").bounding_box()
    assert page.locator("#memory").bounding_box()["y"] > 450
    assert line["y"] + line["height"] <= page.locator("#transport").bounding_box()["y"]


def test_without_scripts_a_phone_shows_the_text_at_the_top(make, view):
    phone = {"width": 375, "height": 800}
    page = view(make("show", "Hi"), java_script_enabled=False, viewport=phone).page
    assert page.locator("pre").bounding_box()["y"] < 100


def test_the_page_does_not_tell_where_the_source_is_kept(make, tmp_path):
    (folder := tmp_path / "my (old) work").mkdir()
    (folder / "a.lcd").write_text("init")
    (stretch,) = make("replay", folder / "a.lcd").data["stretches"]
    assert set(json.loads(zlib.decompress(b64decode(stretch["log"])))["places"]) == {"a.lcd:1"}
    chain = "f (/x/a.c:1), called from operator/ (C:\\y\\b.c:2), called from g (c.c:3)"
    assert (
        without_folders(chain) == "f (a.c:1), called from operator/ (b.c:2), called from g (c.c:3)"
    )
