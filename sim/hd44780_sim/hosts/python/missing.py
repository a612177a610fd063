"""What to tell the user about a program that wants a module, or a name, that is not there."""

from types import ModuleType

from hd44780_sim.common.quoting import quoted

from .stand_ins import REFUSED, library_of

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
    "serial": "pyserial",
    "yaml": "pyyaml",
    **{name: name for name in ("RPLCD", "gpiozero", "psutil", "requests", "netifaces", "pytz")},
    **{name: name for name in ("apscheduler", "flask", "pandas", "picozero", "pygame")},
}
_OF_BOARDS = (
    *("analogio", "bluetooth", "ds18x20", "esp", "esp32", "framebuf", "neopixel"),
    *("network", "ntptime", "onewire", "rp2", "urequests", "usocket", "wifi", "umqtt"),
    *("ubluetooth", "ussl", "mip", "w1thermsensor", "picamera", "picamera2"),
)


def advice(error: BaseException, source: str, is_micropython: bool) -> str | None:
    """One line, if the program died for want of a module."""
    if not isinstance(error, ModuleNotFoundError) or not error.name:
        return None
    name = error.name.partition(".")[0]
    needs = f"{source} needs the module {quoted(error.name)}"
    if name in REFUSED or name in _OF_BOARDS:
        return f"{needs}, which works hardware that is not simulated"
    if is_micropython and name not in _PACKAGES:
        return f"{needs}; copy it from the board, and put it beside the program or in lib/"
    if name in _PACKAGES or name.startswith("adafruit_"):
        package = _PACKAGES.get(name, "adafruit-circuitpython-" + name.removeprefix("adafruit_"))
        return f"{needs}; install it beside hd44780: pip install {package}"
    if "." in error.name:
        return f"{needs}, which the {name} that was found does not have"
    # A package of the same name may be a stranger's.
    return f"{needs}; put {name}.py beside it, or install the package that has it with pip"


def gap(error: BaseException) -> str | None:
    """A note, if the program died for want of something that a stand-in may have left out."""
    if isinstance(error, AttributeError):
        owner = error.obj if isinstance(error.obj, type | ModuleType) else type(error.obj)
        module = owner.__name__ if isinstance(owner, ModuleType) else owner.__module__
    elif type(error) is ImportError:
        module = error.name or ""
    else:
        return None
    library = library_of(module)
    return library and (
        f"That name is not in hd44780's stand-in for {library}. If the real one has it, it is not "
        "simulated, and the program is not at fault."
    )
