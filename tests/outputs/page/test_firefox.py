"""The page's main paths, in Firefox."""

import pytest

from tests.outputs.page.firefox import MISSING, find_firefox, firefox
from tests.outputs.page.rig import dots_in, pixels_of

pytestmark = pytest.mark.slow

LINE = "#log [aria-selected=true]"


@pytest.fixture(scope="module")
def running(missing, tmp_path_factory):
    if not find_firefox():
        missing(MISSING)
    with firefox(tmp_path_factory.mktemp("profile")) as tab:
        yield tab


@pytest.fixture
def made(make, examples):
    return make("replay", examples / "lost-letter.lcd")


@pytest.fixture
def tab(running, made):
    running.open(made.path.as_uri())
    yield running
    assert running.complaints == []


def test_it_opens_on_the_report_s_dots_and_leaves_the_address_alone(tab, made):
    assert dots_in(pixels_of(tab.of("#dots", "toDataURL()")), "16x2") == made.report["dots"]
    assert tab.text("#verdict") == "1 error and 1 warning" and tab.evaluate("location.hash") == ""


def test_keys_findings_and_links_move_the_moment(tab, made):
    tab.press("n")
    assert "'H' (busy: lost) busy-write" in tab.text(LINE)
    assert tab.text("#span") == "1.45 ms is 68.25 µs short of 1.519 ms"
    tab.open(tab.evaluate("location.href"))
    tab.press("ArrowLeft")
    assert "cmd 01 Clear lost-letter.lcd:6" in tab.text(LINE)


def test_a_character_leads_to_its_write_and_back(tab):
    end = tab.text("#clock")
    tab.click("#places button:nth-child(3)")
    assert "'l' at 02" in tab.text(LINE)
    tab.click("#back")
    assert tab.text("#clock") == end


def test_space_plays_after_a_click_and_does_not_press_the_button_again(tab):
    tab.click("#zoom-in")
    across = tab.text("#span")
    tab.press("Space")
    assert tab.of("#play", "ariaLabel") == "Pause"
    tab.press("End")
    assert tab.text("#span") == across


def test_the_filter_and_the_slider_work(tab):
    tab.press("/", *"clear, -lcd:5")
    assert tab.text("#log-count").startswith("1 of 23 lines")
    tab.click("#slider")
    assert 108 < float(tab.text("#clock").split()[0]) < 111


def test_on_a_phone_a_finding_and_its_measurement_are_in_sight(tab, made):
    tab.open(made.path.as_uri(), 375, 667)
    tab.click(".finding a")
    display, finding, waves, slider = (
        tab.of(selector, "getBoundingClientRect()")
        for selector in ("#display", ".finding", "#waves", "#transport")
    )
    assert display["bottom"] <= finding["top"] < waves["top"] < slider["top"] - 60
    assert tab.evaluate("document.documentElement.scrollWidth") <= 375
