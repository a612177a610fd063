"""Making pages with the command, and opening them in Chromium."""

import json
from itertools import count

import pytest

from bench.browser import MISSING, chromium, find_chromium
from hd44780_sim.cli.main import main
from tests.outputs.page.rig import Made, Viewer


@pytest.fixture
def make(tmp_path, capsys, monkeypatch):
    """Call with the command's words."""
    monkeypatch.chdir(tmp_path)
    numbers = count()

    def make(*words, statuses=(0, 1)):
        path = tmp_path / f"page {next(numbers)}.html"
        status = main([*map(str, words), "--json", "--html", str(path)])
        out, err = capsys.readouterr()
        assert status in statuses, err
        return Made(path, json.loads(out), err)

    return make


@pytest.fixture
def script(make, tmp_path):
    """Call with a script, whose steps may be separated by semicolons, and options."""

    def script(text, *words, **options):
        (tmp_path / "in.lcd").write_text(text.replace("; ", "\n"), encoding="utf-8")
        return make("replay", "in.lcd", *words, **options)

    return script


# Playwright runs an event loop in this thread, which other tests must not find there.
@pytest.fixture(scope="module")
def browser(missing):
    if not find_chromium():
        missing(MISSING)
    with chromium() as browser:
        yield browser


@pytest.fixture
def view(browser):
    """Open a page. Anything in the console, and any request for something else, fails the test."""
    contexts, complaints = [], []

    def view(made, fragment="", **options):
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 1000}, **options})
        contexts.append(context)
        page, address = context.new_page(), made.path.as_uri()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
        context.on("request", lambda r: r.url.split("#")[0] == address or complaints.append(r.url))
        page.goto(address + fragment)
        return Viewer(page, made, complaints)

    yield view
    for context in contexts:
        context.close()
    assert complaints == []
