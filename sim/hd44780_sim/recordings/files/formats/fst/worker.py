"""Runs pywellen, as a program apart: on a damaged file it may abort, hang or take all memory.

fst_worker.py FILE SECONDS            the unit of time, then each variable, as lines of JSON
fst_worker.py FILE SECONDS NET...     each change of those nets: time, net and letters
"""

import json
import sys
from contextlib import suppress
from typing import Any

_MOST_MEMORY = 4 << 30


def _limit_this_process(seconds: int) -> None:
    with suppress(ImportError):
        import resource

        for what, most in (
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_CPU, seconds),
            (resource.RLIMIT_AS, _MOST_MEMORY),
        ):
            with suppress(ValueError, OSError):
                resource.setrlimit(what, (most, most))


def _net(signal: object) -> str:
    # A signal's number is given out only in its text.
    return "".join(str(signal).split())


def _list_variables(waveform: Any) -> None:
    timescale = waveform.timescale
    print(json.dumps([timescale.factor, timescale.unit.to_exponent()]))
    for variable in waveform.all_vars():
        if variable.is_bit_vector and variable.bitwidth:
            scope = variable.full_name.removesuffix(variable.name).split(".")[:-1]
            print(json.dumps([variable.name, _net(variable.signal_ref), scope, variable.bitwidth]))


def _list_changes(waveform: Any, nets: set[str]) -> None:
    def changed(time: int, signal: object, value: int | str) -> None:
        letters = value if isinstance(value, str) else f"{value:b}"
        sys.stdout.write(f"{time} {_net(signal)} {letters}\n")

    variables = {_net(variable.signal_ref): variable for variable in waveform.all_vars()}
    waveform.stream_changes(changed, [variables[net] for net in nets])


def _main(path: str, seconds: str, *nets: str) -> None:
    _limit_this_process(int(seconds))
    import pywellen  # type: ignore[import-untyped]

    waveform = pywellen.Waveform(path, multi_threaded=False, stream_only=True)
    if nets:
        _list_changes(waveform, set(nets))
    else:
        _list_variables(waveform)


if __name__ == "__main__":
    _main(*sys.argv[1:])
