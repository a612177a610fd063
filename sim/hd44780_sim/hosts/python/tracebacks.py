"""A program's frames and exceptions, apart from the simulation's own."""

import functools
import os
import re
import sys
import sysconfig
import traceback
from collections.abc import Iterable
from pathlib import Path
from types import CodeType, FrameType

from hd44780_sim.common.quoting import printable
from hd44780_sim.common.units import format_time

OUR_FOLDER = os.path.dirname(__file__)

_STANDARD = sysconfig.get_path("stdlib")
_HIDDEN = (OUR_FOLDER, "<frozen importlib")
_MOST_CALLS = 6
# A library for the display, by its path. One for a bus or a pin only passes the user's timing on.
_DISPLAY_LIBRARY = re.compile(r"(?i)-packages/(?!hd44780_sim)([\w/]*?(?:lcd|hd44780|1602)\w*)")
# Drivers that people copy get new file names, but keep those of the functions that send.
_COPIED_DRIVER = re.compile(
    r"(LCD|RGB)1602\.(begin|setCursor|printout)"  # Waveshare's
    r"|(\w+\.)?(hal_write_\w+"  # Dave Hylands's python_lcd, and so pico_i2c_lcd
    r"|lcd_write_four_bits"  # lcddriver and I2C_LCD_driver
    r"|lcd_byte"  # Matt Hawkins's
    r"|write_word"  # SunFounder's and Freenove's LCD1602
    r"|_?write4bits)"  # Adafruit's first, and other ports of LiquidCrystal
)


def calling_frame() -> FrameType | None:
    """The innermost frame of this thread that is not the simulation's."""
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_code.co_filename.startswith(OUR_FOLDER):
        frame = frame.f_back
    return frame


@functools.cache
def is_own_file(file: str) -> bool:
    """Whether it is the user's, and not Python's, an installed library's or the simulation's."""
    return not (file.startswith(("<", _STANDARD, OUR_FOLDER)) or "-packages" in file)


def calling_library() -> str | None:
    """The display library that this thread is in: an installed one, or a well-known copy."""
    frame: FrameType | None = sys._getframe(1)
    is_in_own_code = False
    while frame:
        file, function = frame.f_code.co_filename, frame.f_code.co_qualname
        is_in_own_code = is_in_own_code or is_own_file(file)
        # What is in the program's own file is the user's, wherever it came from.
        if is_in_own_code and _is_well_known(function) and _is_imported(frame):
            return printable(Path(file).stem)
        if not is_in_own_code and (library := _display_library(file)):
            return library
        frame = frame.f_back
    return None


_is_well_known = functools.cache(_COPIED_DRIVER.fullmatch)


def _is_imported(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__") != "__main__"


@functools.cache
def _display_library(file: str) -> str | None:
    match = _DISPLAY_LIBRARY.search(file.replace(os.sep, "/"))
    return match[1].replace("/", ".") if match else None


class Place(tuple[tuple[CodeType, int], ...]):
    """The calls that a thread was in, of those in the user's own files."""

    @classmethod
    def here(cls) -> "Place":
        calls: list[tuple[CodeType, int]] = []
        frame: FrameType | None = sys._getframe()
        while frame:
            if is_own_file((code := frame.f_code).co_filename):
                calls.append((code, frame.f_lineno))
            frame = frame.f_back
        return cls(calls[-_MOST_CALLS:])

    def __str__(self) -> str:
        return ", called from ".join(
            f"{code.co_name} ({os.path.basename(code.co_filename)}:{line})" for code, line in self
        )


def own_line(calls: Iterable[tuple[FrameType, int]]) -> str:
    """The first of these that is in the user's own files, in brackets."""
    places = ((frame.f_code.co_filename, line) for frame, line in calls)
    own = (f" ({os.path.basename(file)}:{line})" for file, line in places if is_own_file(file))
    return printable(next(own, ""))


def os_error(code: int, *file: str) -> OSError:
    """As a system call raises it."""
    return OSError(code, os.strerror(code), *file)


def story(who: str, time: int, error: BaseException) -> str:
    """The exception's own text is left out: it may hold a password, and reports are passed on."""
    when, where = format_time(time), own_line([*traceback.walk_tb(error.__traceback__)][::-1])
    if isinstance(error, SyntaxError) and error.filename and is_own_file(error.filename):
        where = printable(f" ({os.path.basename(error.filename)}:{error.lineno})")
    if isinstance(error, SystemExit):
        status = error.code if isinstance(error.code, int) else 1
        return f"{who} exited at {when}, with status {status:d}{where}."
    return f"{who} failed at {when}, with {type(error).__name__}{where}."


def own_traceback(error: BaseException) -> str:
    """The exception as Python would print it, without the frames of the simulation."""
    whole = traceback.TracebackException.from_exception(error)
    parts = [whole]
    for part in parts:
        part.stack[:] = [f for f in part.stack if not f.filename.startswith(_HIDDEN)]
        parts += filter(None, [part.__cause__, part.__context__, *(part.exceptions or [])])
    return "".join(whole.format())
