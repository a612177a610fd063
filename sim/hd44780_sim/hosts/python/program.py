"""Running a Python program, unchanged, on the simulated host."""

import contextlib
import ctypes
import os
import sys
import threading
from collections.abc import Sequence
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MIB, check_size
from hd44780_sim.common.quoting import printable
from hd44780_sim.hosts.known_wiring import WiringOptions
from hd44780_sim.hosts.presses import Press
from hd44780_sim.simulation import Simulation

from .guard import MARK
from .host import PythonHost
from .interpreter import run_exit_hooks, simulating
from .missing import cause
from .patches import Patches, names_in
from .processes import keep_the_process
from .stand_ins.micropython.dialect import FOR_MICROPYTHON, HELPERS, OwnFiles, compile_loosely
from .stand_ins.micropython.files import give_a_file_system
from .stand_ins.network import keep_a_board_offline
from .timing.clock import Ending
from .timing.waiting import await_other_threads, start_thread

MAX_PROGRAM_SIZE = 64 * MIB


def _read_program(path: str, source: str) -> bytes:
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


def _boot_file(program: Path, text: bytes) -> list[tuple[bytes, str]]:
    """MicroPython runs boot.py first, and main.py inherits its names."""
    if program.name != "main.py" or not (boot := program.with_name("boot.py")).is_file():
        return []
    first = boot.read_bytes()
    return [(first, str(boot))] if FOR_MICROPYTHON.search(first + b"\n" + text) else []


class Program(PythonHost):
    """It runs as `python path arguments` would."""

    def __init__(
        self,
        simulation: Simulation,
        argv: Sequence[str],
        options: WiringOptions,
        presses: Sequence[Press],
        *,
        trust: bool,
    ) -> None:
        source = printable(argv[0])
        self._text = _read_program(argv[0], source)
        super().__init__(simulation, source, options, presses, trust=trust)
        self._argv, self._path = list(argv), os.path.abspath(argv[0])
        self._module = ModuleType("__main__")
        self._additions = {**HELPERS, MARK: self.guard}
        vars(self._module).update(self._additions, __file__=self._path)
        self._patches = Patches()

    def run_until(self, time: int) -> int:
        if not self.clock.tasks:
            self._start()
        return super().run_until(time)

    def stop(self) -> None:
        with self._patches:
            if self.clock.tasks:
                super().stop()
        if not all(task.finished for task in self.clock.tasks):
            # A thread left in `input()` holds this stream's lock. Closing it at exit would abort.
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(sys.stdin))
        self.buses.stimulus.has_failed = self.failure is not None

    def files(self) -> list[str]:
        # A module may have been read from its bytecode, or before the run.
        loaded = (names_in(module).get("__file__") for module in list(sys.modules.values()))
        return [self._path, *self.guard.files.read, *(each for each in loaded if type(each) is str)]

    def _start(self) -> None:
        # Only a thread can be stopped against its will.
        patches, main = self._patches, threading.Thread(None, self._run, "MainThread", daemon=False)
        patches.enter_context(simulating(self))
        _become_main(patches, self._module, self._argv, self._additions)
        patches.wrap(threading, main_thread=lambda _: main)
        keep_the_process(patches, self)
        if not self.guard.is_trusted:
            self.guard.let_the_program_go_on(patches)
        give_a_file_system(patches)
        keep_a_board_offline(patches)
        start_thread(self.clock, main)

    def _run(self) -> None:
        clock, names = self.clock, vars(self._module)
        if clock.ending:
            return
        try:
            for text, path in (*_boot_file(Path(self._path), self._text), (self._text, self._path)):
                exec(compile_loosely(text, path), names)
        except BaseException as error:
            is_success = isinstance(error, SystemExit) and error.code in (None, 0)
            if not is_success and not clock.ending:
                self.failure = error
                if note := cause(error):
                    self.remark(note)
        with contextlib.suppress(BaseException):
            if not clock.ending and not self.failure:
                await_other_threads(clock)
        # Exit hooks come too late to be seen: luma's would blank every display.
        clock.disconnect(Ending.FINISHED)
        run_exit_hooks(self)
        if len(clock.tasks) == 1 and not self.failure:
            # As Python does at exit, so that finalizers run while there is still a host.
            for name in [name for name, value in names.items() if hasattr(type(value), "__del__")]:
                del names[name]


def _become_main(
    patches: Patches, module: ModuleType, argv: list[str], additions: dict[str, Any]
) -> None:
    folder = Path(argv[0]).resolve().parent
    patches.callback(os.chdir, os.getcwd())
    # Under `python` its own `queue.py` or `secrets.py` would come first; we have loaded Python's.
    for name in {file.stem for file in folder.glob("*.py")} & sys.modules.keys():
        if str(names_in(sys.modules[name]).get("__file__")).endswith(".py"):
            patches.remove_item(sys.modules, name)
    patches.callback(_forget_siblings, folder, set(sys.modules))
    patches.set_item(sys.modules, "__main__", module)
    patches.set(sys, argv=argv, path=[str(folder), *sys.path, str(folder / "lib")])  # as on a board
    finders: list[Any] = list(sys.meta_path)
    finders.insert(finders.index(PathFinder), OwnFiles(str(folder), additions))
    patches.set(sys, meta_path=finders)
    patches.set(sys, stdout=sys.stdout, stderr=sys.stderr)  # in case the program replaces them


def _forget_siblings(folder: Path, known: set[str]) -> None:
    """They may hold a driver's state, which the next run in this process must not inherit."""
    for name in sys.modules.keys() - known:
        tops = [each / name.partition(".")[0] for each in (folder, folder / "lib")]
        file = Path(getattr(sys.modules[name], "__file__", None) or "")
        if any(file == top.with_suffix(".py") or top in file.parents for top in tops):
            del sys.modules[name]
