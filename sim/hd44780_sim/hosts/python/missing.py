"""What to tell the user about a program that wants a module, or a name, that is not there."""

import os
import sys
from glob import escape, iglob
from types import ModuleType

from hd44780_sim.common.quoting import printable, quoted

from .patches import names_in
from .stand_ins import REFUSED, library_of
from .tracebacks import is_own_file

# Where the name to install is not the name that is imported.
_PACKAGES = {
    "adafruit_character_lcd": "adafruit-circuitpython-charlcd",
    "adafruit_bus_device": "adafruit-circuitpython-busdevice",
    "Adafruit_CharLCD": "Adafruit-CharLCD",
    "Adafruit_GPIO": "Adafruit-GPIO",
    "bs4": "beautifulsoup4",
    "cv2": "opencv-python",
    "dateutil": "python-dateutil",
    "dotenv": "python-dotenv",
    "luma": "luma.lcd",
    "mpd": "python-mpd2",
    "paho": "paho-mqtt",
    "periphery": "python-periphery",
    "PIL": "pillow",
    "rpi_lcd": "rpi-lcd",
    "simpleio": "adafruit-circuitpython-simpleio",
    "serial": "pyserial",
    "yaml": "pyyaml",
    **{name: name for name in ("RPLCD", "gpiozero", "psutil", "requests", "netifaces", "pytz")},
    **{name: name for name in ("apscheduler", "flask", "pandas", "picozero", "pygame")},
}
_OF_PYTHON_2 = {
    *("ConfigParser", "Queue", "StringIO", "Tkinter", "commands", "cPickle", "httplib", "thread"),
    *("urllib2", "urlparse", "basestring", "long", "raw_input", "unichr", "unicode", "xrange"),
}
_PYTHON_2_SYNTAX: tuple[str, ...] = (
    "Missing parentheses in call",
    "multiple exception types",
    "leading zeros in",
)
_PYTHON_2_SYNTAX += ("inconsistent use of tabs",)
_CONVERT = "hd44780 runs Python 3, so convert it first, with 2to3 or fissix"


def advice(error: BaseException, path: str, is_micropython: bool) -> str | None:
    """One line, if the program died for want of a module."""
    if not isinstance(error, ModuleNotFoundError) or not error.name:
        return None
    name, folder = error.name.partition(".")[0], os.path.dirname(path)
    needs = f"{printable(path)} needs the module {quoted(error.name)}"
    if name in REFUSED:
        return f"{needs}, which works hardware that is not simulated"
    if name in _OF_PYTHON_2:
        return f"{needs}, which only Python 2 has; {_CONVERT}"
    if os.path.isfile(os.path.join(folder, f"{name}.py")):
        return f"{needs}, but {name}.py beside it hides any package of that name; rename that file"
    if name == error.name and name not in _PACKAGES and (other := _nearby(name, folder)):
        return f"{needs}; copy it here from {quoted(other)}, or set PYTHONPATH to that folder"
    if is_micropython and name not in _PACKAGES:
        return f"{needs}; copy it from the board, and put it beside the program or in lib/"
    if name in _PACKAGES or name.startswith("adafruit_"):
        package = _PACKAGES.get(name, "adafruit-circuitpython-" + name.removeprefix("adafruit_"))
        return f"{needs}; install it beside hd44780: pip install {package}"
    if "." in error.name:
        return f"{needs}, which the {name} that was found does not have"
    # A package of the same name may be a stranger's.
    return f"{needs}; put {name}.py beside it, or install the package that has it with pip"


def _nearby(name: str, folder: str) -> str | None:
    """Another folder of the project that has the module."""
    for place in ("*", "*/*", "..", "../[Ll]ib*", "../[Dd]river*", "../src", "../..", "../../lib"):
        for ending in (f"{name}.py", os.path.join(name, "__init__.py")):
            for file in sorted(iglob(os.path.join(escape(folder), place, ending))):
                return os.path.normpath(file.removesuffix(ending))
    return None


def cause(error: BaseException) -> str | None:
    """A note, if the program is for Python 2, or wants what a stand-in may have left out."""
    is_old_name = isinstance(error, NameError) and error.name in _OF_PYTHON_2
    if is_old_name or (isinstance(error, SyntaxError) and str(error).startswith(_PYTHON_2_SYNTAX)):
        return f"That is Python 2; {_CONVERT}."
    if isinstance(error, SyntaxError) and "f-string" in str(error) and sys.version_info < (3, 12):
        return "If that f-string has its own kind of quotes inside, run hd44780 on Python 3.12."
    if isinstance(error, AttributeError):
        owner = error.obj if isinstance(error.obj, type | ModuleType) else type(error.obj)
        module = owner.__name__ if isinstance(owner, ModuleType) else owner.__module__
        file = names_in(owner).get("__file__")
    elif type(error) is ImportError:
        module, file = error.name or "", error.path
    else:
        return None
    library = None if file and is_own_file(file) else library_of(module)
    return library and (
        f"That name is not in hd44780's stand-in for {library}. If the real one has it, it is not "
        "simulated, and the program is not at fault."
    )
