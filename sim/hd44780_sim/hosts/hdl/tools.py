"""Running a compiler on the user's source, where a failure is an answer and not our fault."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

from hd44780_sim.common.errors import ToolError

_MOST_SECONDS = 300


def run_tool(command: Sequence[str], folder: Path) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_MOST_SECONDS,
            check=False,
        )
    except OSError as error:
        raise ToolError(f"cannot run {command[0]}: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise ToolError(f"{Path(command[0]).name} took over {_MOST_SECONDS} s") from None
