"""Fetching Node and avr8js."""

import json
import os
import shutil
import subprocess

import pytest

from hd44780_sim.common.errors import ToolError
from hd44780_sim.toolchain import node


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HD44780_CACHE", str(tmp_path / "the cache"))
    monkeypatch.setenv("PATH", os.environ["PATH"])  # a fetched Node is put on it
    node.find_node.cache_clear()
    yield tmp_path / "the cache"
    node.find_node.cache_clear()


def test_the_types_are_checked_against_the_avr8js_that_runs(pytestconfig):
    text = (pytestconfig.rootpath / "package-lock.json").read_text()
    locked = json.loads(text)["packages"]["node_modules/avr8js"]
    assert locked["version"] == node.AVR8JS_VERSION
    assert locked["integrity"] == f"sha512-{node.AVR8JS_SHA512}"
    assert '"resolved"' not in text


@pytest.mark.slow
def test_without_node_both_are_fetched(empty_cache, monkeypatch):
    which = shutil.which

    def without_node(name, path=None):
        return None if name == "node" and path is None else which(name, path=path)

    monkeypatch.setattr(shutil, "which", without_node)
    script = "console.log(typeof require(process.argv[1]).CPU)"
    said = subprocess.check_output([node.find_node(), "-e", script, node.find_avr8js()], text=True)
    assert said == "function\n" and node.find_node().is_relative_to(empty_cache)


@pytest.mark.slow
def test_a_package_with_another_hash_is_refused(empty_cache, monkeypatch):
    monkeypatch.setattr(node, "AVR8JS_SHA512", "A" + node.AVR8JS_SHA512[1:])
    with pytest.raises(ToolError, match=r"cannot fetch avr8js.*EINTEGRITY"):
        node.find_avr8js()
