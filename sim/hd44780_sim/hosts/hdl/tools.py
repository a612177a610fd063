"""Running a compiler or a simulator on the user's source, which may keep it busy for ever."""

import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hd44780_sim.common.errors import ToolError


class TookTooLong(ToolError):
    pass


@contextmanager
def started(command: Sequence[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """It and its children end with the block, or with this process, however that is killed.

    A shell leads their process group, and kills it when the pipe that we hold is closed.
    """
    lead = ["/bin/sh", "-c", "read _; kill -9 0"]
    with subprocess.Popen(lead, stdin=subprocess.PIPE, process_group=0) as leader:
        try:
            child = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, process_group=leader.pid, **options
            )
        except OSError as error:
            raise ToolError(f"cannot run {command[0]}: {error.strerror}") from None
        with child:
            try:
                yield child
            finally:
                child.kill()


def run_tool(
    command: Sequence[str], folder: Path, seconds: int = 300
) -> subprocess.CompletedProcess[bytes]:
    """A failure is an answer about the source, and not our fault."""
    with started(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            printed = child.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            raise TookTooLong(f"{Path(command[0]).name} took over {seconds} s") from None
        return subprocess.CompletedProcess(command, child.returncode, *printed)
