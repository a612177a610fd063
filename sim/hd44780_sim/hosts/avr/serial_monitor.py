"""What the firmware prints, line by line."""

from collections import defaultdict
from collections.abc import Callable

_LONGEST_LINE = 1000
_LF, _CR = 0x0A, 0x0D


class SerialMonitor:
    """show: takes a line, with its port's name in front."""

    def __init__(self, show: Callable[[str], None]) -> None:
        self._show = show
        self._lines: defaultdict[int, bytearray] = defaultdict(bytearray)
        self._previous: dict[int, int] = {}

    def take(self, port: int, byte: int) -> None:
        previous, self._previous[port] = self._previous.get(port), byte
        line = self._lines[port]
        if byte not in (_LF, _CR):
            line.append(byte)
            if len(line) >= _LONGEST_LINE:
                self._end_line(port)
        elif byte == _CR or previous != _CR:
            self._end_line(port)

    def flush(self) -> None:
        for port, line in self._lines.items():
            if line:
                self._end_line(port)

    def _end_line(self, port: int) -> None:
        text = self._lines[port].decode(errors="backslashreplace").expandtabs()
        self._show(f"{port_name(port)}: {text}".rstrip())
        self._lines[port].clear()


def port_name(port: int) -> str:
    return f"Serial{port or ''}"
