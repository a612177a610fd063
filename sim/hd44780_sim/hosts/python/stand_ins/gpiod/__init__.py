"""libgpiod's bindings. Versions 1 and 2 share only the name `Chip`, so one module serves both."""

from .. import StandIn, module_of
from . import kernel, line, one, two


class Chip(one.Chip, two.Chip):
    pass


def request_lines(
    path: str,
    config: two.Config,
    consumer: str | None = None,
    event_buffer_size: int | None = None,
    output_values: dict[int | str, line.Value] | None = None,
) -> two.LineRequest:
    with Chip(path) as chip:
        return chip.request_lines(config, consumer, event_buffer_size, output_values)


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
