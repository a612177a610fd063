"""What `hd44780 run` can run. A module here that has `RUNNER` is one kind of host."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...common.plugins import members

if TYPE_CHECKING:
    from ...hosts.host import Host
    from ..workbench import Workbench


class Runner(NamedTuple):
    """A kind of host. Its module leaves heavy imports until `run` is called.

    title: heads its own options in the help.
    suffixes: of its files, in lower case.
    recognises: whether a file that begins with these bytes is its own. It is asked only where
        the suffix fits several kinds of host, or none.
    claims: whether a folder is a project of its own.
    run: takes the parsed options, and gives the exit status.
    """

    title: str
    suffixes: tuple[str, ...]
    run: Callable[[argparse.Namespace], int]
    add_arguments: Callable[[argparse._ArgumentGroup], None] = lambda group: None
    recognises: Callable[[bytes], bool] = lambda head: False
    claims: Callable[[Path], bool] = lambda folder: False


def all_runners() -> dict[str, Runner]:
    return members(__name__, "RUNNER")


def run_on(
    bench: Workbench, host: Host, arguments: argparse.Namespace, not_before: int = 0
) -> None:
    """Run the host as the options say. `not_before`: its last input, other than a --press."""
    from ...hosts.host import run_host
    from ..live_view import live_view

    bench.runs_a_host = True
    bench.protect(host.files())
    not_before = max([not_before, *(press.end for press in arguments.press)])
    with live_view(bench, arguments):
        at, realtime = arguments.at, arguments.realtime
        run_host(host, bench.simulation, at=at, realtime=realtime, not_before=not_before)
    bench.progress.clear()
    bench.protect(host.files())
