"""Child processes that end with us, however we are killed, and take their own children along."""

import os
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..common.errors import ToolError

KEEPER = ["/bin/sh", "-c", "read _; kill -KILL -$$"]


class TookTooLong(ToolError):
    pass


def start_keeper() -> subprocess.Popen[bytes]:
    """A shell that leads a new process group, and kills it when the pipe that we hold is closed."""
    return subprocess.Popen(KEEPER, stdin=subprocess.PIPE, process_group=0)


@contextmanager
def started(command: Sequence[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """It ends with the block. So do its children, except on Windows, which has no such groups."""
    with ExitStack() as stack:
        if os.name == "posix":
            options["process_group"] = stack.enter_context(start_keeper()).pid
        try:
            child = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)
        except OSError as error:
            raise ToolError(f"cannot run {command[0]}: {error.strerror}") from None
        stack.enter_context(child)
        stack.callback(child.kill)
        yield child


def run_tool(
    command: Sequence[str], folder: Path | None, seconds: int = 300, **options: Any
) -> subprocess.CompletedProcess[bytes]:
    """For a tool that the user's source may keep busy for ever. Its failure is no error of ours."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with started(command, cwd=folder, **streams | options) as child:
        try:
            printed = child.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            raise TookTooLong(f"{Path(command[0]).name} took more than {seconds} s") from None
        return subprocess.CompletedProcess(command, child.returncode, *printed)
