"""Node.js and avr8js, which run AVR firmware. Each is fetched when it is first needed."""

import functools
import json
import os
import re
import shutil
from pathlib import Path

from ..common.errors import ToolError
from .cache import cached
from .programs import announce, run_program

AVR8JS_VERSION = "0.21.1"
AVR8JS_SHA512 = (
    "lS1vPaB0gB2GXoPrHFQOUG/5CRORjvnmjbs8SiPZdJpt4HkV0+v6HnNeXxo/X9lPqumqphls2Qyql8zsw9rBaw=="
)
_OLDEST_NODE = (20, 19)  # as avr8js asks
_FETCHED_NODE = "22.*"


@functools.cache
def find_node() -> Path:
    """The `node` command: the user's own if it will do, otherwise one in the cache."""
    on_path = shutil.which("node")
    if on_path and shutil.which("npm") and _node_version(on_path) >= _OLDEST_NODE:
        return Path(on_path)
    programs = cached("tools/node", _fetch_node) / ("" if os.name == "nt" else "bin")
    # npm is a script, which looks for its Node there.
    os.environ["PATH"] = os.pathsep.join([str(programs), *os.get_exec_path()])
    return Path(shutil.which("node", path=programs) or programs / "node")


def find_avr8js() -> Path:
    """The package's folder."""
    return cached(f"tools/avr8js-{AVR8JS_VERSION}", _fetch_avr8js) / "node_modules" / "avr8js"


def _node_version(program: str) -> tuple[int, int]:
    try:
        match = re.match(r"v(\d+)\.(\d+)", run_program([program, "--version"]))
    except ToolError:
        match = None
    return (int(match[1]), int(match[2])) if match else (0, 0)


def _fetch_node(prefix: Path) -> None:
    from .conda import install

    install("nodejs", _FETCHED_NODE, prefix)


def _fetch_avr8js(folder: Path) -> None:
    """A lock file without an address makes npm use the user's registry, and check the hash."""
    find_node()
    project = {"dependencies": {"avr8js": AVR8JS_VERSION}}
    pinned = {"version": AVR8JS_VERSION, "integrity": f"sha512-{AVR8JS_SHA512}"}
    lock = {"lockfileVersion": 3, "packages": {"": project, "node_modules/avr8js": pinned}}
    (folder / "package.json").write_text(json.dumps(project), "utf-8")
    (folder / "package-lock.json").write_text(json.dumps(lock), "utf-8")
    announce(f"fetching avr8js {AVR8JS_VERSION} with npm (first time only)")
    options = ["--ignore-scripts", "--no-audit", "--no-fund", "--fetch-retries=0"]
    try:
        # On Windows it is npm.cmd, which only a search finds.
        run_program([shutil.which("npm") or "npm", "ci", *options], cwd=folder)
    except ToolError as error:
        cause = "; ".join(re.findall(r"(?m)^npm (?:error|ERR!) (.+)", str(error))[:3]) or error
        raise ToolError(
            f"cannot fetch avr8js, which runs the firmware ({cause}). "
            "Check the network and your npm settings."
        ) from None
