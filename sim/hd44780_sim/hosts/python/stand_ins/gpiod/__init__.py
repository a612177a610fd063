"""libgpiod's bindings. Versions 1 and 2 share only the name `Chip`, so one module serves both."""

from typing import Any

from .. import StandIn, module_of
from . import kernel, line, one, two


class Chip(one.Chip, two.Chip):
    pass


def request_lines(path: str, *arguments: Any, **named: Any) -> two.LineRequest:
    with Chip(path) as chip:
        return chip.request_lines(*arguments, **named)


_GPIOD = module_of(
    "gpiod",
    **{name: getattr(version, name) for version in (one, two) for name in version.__all__},
    Chip=Chip,
    ChipClosedError=kernel.ChipClosedError,
    request_lines=request_lines,
    line=line,
    __version__="2.2.0",
)

STAND_IN = StandIn(
    others={
        "gpiod": _GPIOD,
        "gpiod.line": line,
        **dict.fromkeys(("gpiod.chip", "gpiod.line_settings", "gpiod.line_request"), _GPIOD),
        **dict.fromkeys(("gpiod.edge_event", "gpiod.exception"), _GPIOD),
    }
)
