"""Running a Python program, unchanged, on the simulated host."""

import contextlib
import ctypes
import os
import signal
import sys
import threading
from collections.abc import Sequence
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MIB, check_size

from .host import Host
from .interpreter import run_exit_hooks, simulating
from .patches import Patches
from .processes import keep_the_process
from .stand_ins.micropython.dialect import HELPERS, OwnFiles, compile_loosely
from .timing.clock import Clock, Ending, current_clock
from .timing.waiting import await_other_threads, start_thread

MAX_PROGRAM_SIZE = 64 * MIB


def read_program(path: str, source: str) -> bytes:
    """The program's text. `source` is what to call it in a message."""
    try:
        with open(path, "rb") as file:
            text = file.read(MAX_PROGRAM_SIZE + 1)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    check_size(source, "the program so far", len(text), MAX_PROGRAM_SIZE)
    if Path(path).suffix.lower() in (".lcd", ".sr", ".vcd", ".fst", ".csv"):
        raise InputError(f"{source}: is not a Python program; `hd44780 replay` takes such files")
    if b"\0" in text:
        raise InputError(f"{source}: is not text that Python can run; save it as UTF-8")
    if not text.strip():
        raise InputError(f"{source}: the file is empty")
    return text


def run_program(
    host: Host, path: str, text: bytes, arguments: Sequence[str]
) -> BaseException | None:
    """Run it as `python path arguments` would. Gives the exception that it died of, if any."""
    clock, main = host.clock, _Main(host, path, text)
    with Patches() as patches:
        _stop_on_signals(patches, clock)
        patches.enter_context(simulating(host))
        _become_main(patches, main.module, [path, *arguments])
        patches.set(threading, main_thread=lambda: main if current_clock() else _main_thread())
        keep_the_process(patches, host, lambda failure: setattr(main, "failure", failure))
        start_thread(clock, main)
        clock.supervise()
    if not all(task.finished for task in clock.tasks):
        # A thread left in `input()` holds this stream's lock. Closing it at exit would abort.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(sys.stdin))
    return main.failure


_main_thread = threading.main_thread


class _Main(threading.Thread):
    """The program has a thread of its own because only a thread can be stopped against its will."""

    def __init__(self, host: Host, path: str, text: bytes) -> None:
        super().__init__(name="MainThread", daemon=False)
        self.module = ModuleType("__main__")
        self.module.__file__ = self._path = os.path.abspath(path)
        vars(self.module).update(HELPERS)
        self.failure: BaseException | None = None
        self._host, self._text = host, text

    def run(self) -> None:
        clock = self._host.clock
        if clock.ending:
            return
        try:
            exec(compile_loosely(self._text, self._path), vars(self.module))
        except BaseException as error:
            is_success = isinstance(error, SystemExit) and error.code in (None, 0)
            if not is_success and not clock.ending:
                self.failure = error
        with contextlib.suppress(BaseException):
            if not clock.ending and not self.failure:
                await_other_threads(clock)
        # Exit hooks come too late to be seen: luma's would blank every display.
        clock.disconnect(Ending.FINISHED)
        run_exit_hooks(self._host)
        if len(clock.tasks) == 1 and not self.failure:
            # As Python does at exit, so that finalizers run while there is still a host.
            names = vars(self.module)
            for name in [name for name, value in names.items() if hasattr(type(value), "__del__")]:
                del names[name]


def _stop_on_signals(patches: Patches, clock: Clock) -> None:
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            old = signal.signal(number, lambda *_: clock.ask_to_stop())
            patches.callback(signal.signal, number, old or signal.SIG_DFL)


def _become_main(patches: Patches, module: ModuleType, argv: list[str]) -> None:
    folder = Path(argv[0]).resolve().parent
    patches.callback(os.chdir, os.getcwd())
    patches.callback(_forget_siblings, folder, set(sys.modules))
    patches.set_item(sys.modules, "__main__", module)
    patches.set(sys, argv=argv, path=[str(folder), *sys.path, str(folder / "lib")])  # as on a board
    finders: list[Any] = list(sys.meta_path)
    finders.insert(finders.index(PathFinder), OwnFiles(str(folder)))
    patches.set(sys, meta_path=finders)
    patches.set(sys, stdout=sys.stdout, stderr=sys.stderr)  # in case the program replaces them


def _forget_siblings(folder: Path, known: set[str]) -> None:
    """They may hold a driver's state, which the next run in this process must not inherit."""
    for name in sys.modules.keys() - known:
        tops = [each / name.partition(".")[0] for each in (folder, folder / "lib")]
        file = Path(getattr(sys.modules[name], "__file__", None) or "")
        if any(file == top.with_suffix(".py") or top in file.parents for top in tops):
            del sys.modules[name]
