"""What a sketch's text and its compiler's complaints tell of its wiring and its board."""

import re
from collections.abc import Sequence
from pathlib import Path

from hd44780_sim.adapters.wires import Wiring

from .boards import MEGA, UNO, Board
from .source_files import code_of

TOO_BIG = re.compile(r"too big|Not enough memory|overflowed by|(not within|not fit in) region")
# Three libraries on GitHub have a LiquidCrystal_I2C.h, and a sketch compiles with only its own.
_OTHER_LIBRARIES = {
    "fmalpartida/New-LiquidCrystal": r"'POSITIVE' was not|\bLCD\.h: No such|'setBacklightPin'",
    "fdebrabander/Arduino-LiquidCrystal-I2C-library": r"call to 'LiquidCrystal_I2C::begin\(\)",
    "johnrickman/LiquidCrystal_I2C": r"Crystal_I2C(::init\(\)'|' has no member named 'init')",
    "another library of the same name": r"has no member named|no matching function",
}
_DISPLAY = re.compile(r"(?i)\b(\w*(?:LiquidCrystal|hd44780|lcd)\w*)\s+\w+\s*\(([\w\s,]+)\)\s*;")
_CONSTANT = re.compile(r"#\s*define\s+(\w+)\s+\(?(A?\d+)\b|\b(\w+)\s*=\s*(A?\d+)\s*[,;]")
_FEWEST_PINS = 6
_ONLY_ON_A_MEGA = re.compile(
    r"error: '(Serial[123]|A[89]|A1[0-5]|(?:PORT|DDR|PIN)[AE-HJ-L]|(?:TCCR|OCR|TCNT)[345]\w*)' "
    "was not declared"
)
_OTHER_FAMILIES = {
    "an ESP32 or ESP8266": r"include\s*<(ESP|esp_|freertos/|driver/|"
    r"BluetoothSerial|WebServer|WiFi\.h)|\b(IRAM_ATTR|ICACHE_RAM_ATTR|ledc[A-Z]\w+)\b"
    r"|'(D\d|ESP)' was not|TwoWire::begin\(.+,",
    "an STM32": r"(?i:stm32)\w*\.h|'(P[AB]1[0-5]|PC1[345]|PA\d|HAL_\w+)' (was not|undeclared)",
    "a PIC": r"include\s*<(htc|p18|pic)|'(TRIS[A-E]\w*|R[A-E]\d)' undeclared",
    "an 8051": r"(?i)include\s*<(regx?5|at89|8051|stc)",
    "a computer": r"(iostream|wiringPi\.h|linux/\S+): No such",
}


def declared_pins(files: Sequence[Path]) -> list[tuple[str, list[str]]]:
    """The class and the arguments of each display that is declared on the board's own pins."""
    code = code_of(files)
    values: dict[str, set[str]] = {}
    for macro, number, variable, value in _CONSTANT.findall(code):
        values.setdefault(macro or variable, set()).add(number or value)
    displays = []
    for kind, listed in _DISPLAY.findall(code):
        names = [name.strip() for name in listed.split(",")]
        if len(names) >= _FEWEST_PINS and not re.search("(?i)i2c|pcf|twi", kind):
            # A name with several values has one for each board.
            pins = [min(found) if len(found := values.get(n, {n})) == 1 else n for n in names]
            displays.append((kind, pins))
    return displays


def wiring(displays: list[tuple[str, list[str]]], board: Board) -> Wiring | None:
    """If there is one display, and its class is known to take LiquidCrystal's arguments."""
    if len(displays) != 1 or displays[0][0] != "LiquidCrystal":
        return None
    lines = [board.line(pin) for pin in displays[0][1]]
    controls = ["rs", "rw", "e"] if len(lines) % 2 else ["rs", "e"]
    data = [f"d{bit}" for bit in range(8 - len(lines) + len(controls), 8)]
    found = {
        pin: line for pin, line in zip(controls + data, lines, strict=True) if line is not None
    }
    return found if len(set(found.values())) == len(lines) and len(data) in (4, 8) else None


def beyond_an_uno(displays: list[tuple[str, list[str]]]) -> str | None:
    """On an Uno, a Mega's higher pins would silently be other ones."""
    wanted = [
        [pin for pin in pins if UNO.line(pin) is None and MEGA.line(pin) is not None]
        for _, pins in displays
    ]
    return f"uses pin {wanted[0][0]}" if wanted and all(wanted) else None


def needs_a_mega(complaint: str) -> str | None:
    """Why it did not compile for an Uno, if a Mega would do."""
    if match := _ONLY_ON_A_MEGA.search(complaint):
        return f"uses {match[1]}"
    return "is too big for an Uno" if TOO_BIG.search(complaint) else None


def other_library(complaint: str) -> str:
    """Advice, if the complaint shows that the sketch was built with the wrong one."""
    names = [name for name, signs in _OTHER_LIBRARIES.items() if re.search(signs, complaint)]
    return f"It may be for {names[0]}; --libraries FOLDER chooses one." if names else ""


def other_family(files: Sequence[Path], complaint: str) -> str | None:
    """The processor that a sketch which does not compile is written for, if it shows."""
    for_any_board = re.sub(r"(?s)#\s*if.*?#\s*endif", "", code_of(files[:1]))
    text = for_any_board + complaint
    return next((name for name, signs in _OTHER_FAMILIES.items() if re.search(signs, text)), None)
