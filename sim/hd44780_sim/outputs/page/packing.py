"""Each stretch as the three compressed texts that a page carries; see `scripts/types.js`."""

from __future__ import annotations

import json
import zlib
from base64 import b64encode
from collections.abc import Sequence
from itertools import repeat
from operator import sub
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hd44780_sim.common.engine import ChipState
from hd44780_sim.common.pins import E2, E
from hd44780_sim.glass.colours import dot_colours

from .places import CALLED_FROM, without_folders
from .stretches import ANSWER, BREACH_FIELDS, STATE_FIELDS, STEP_FIELDS, Spool, Stretch, Track

if TYPE_CHECKING:
    from hd44780_parts import Look

    from .wordings import Wordings

# A byte each, after the two RAMs, in a record of a controller's state.
REGISTERS = tuple(name for name in ChipState._fields if name not in ("ddram", "cgram"))
_COMPRESSION = 4  # higher levels take several times as long, and save a tenth

Numbers = NDArray[np.int64]


class Packer:
    """Packs stretches in their order, and gathers what the whole page must know of them.

    chains: the places that have a chain of calls.
    """

    def __init__(self, look: Look, wordings: Wordings) -> None:
        self._look, self.wordings = look, wordings
        self.spool = Spool()
        self.changing_pins = 0
        self.has_i2c = False
        self.chains: set[str] = set()
        self.spells: list[int] = []  # of each controller that blinks at the end
        self._rises = [np.zeros(0, np.int64)] * 2  # the latest of each E, from the stretch's start

    def pack(self, stretch: Stretch) -> None:
        """The log is unpacked as the page opens; the rest when somebody looks at it."""
        times, pins = _since(stretch, stretch.pins[::2]), np.fromiter(stretch.pins[1::2], np.int64)
        is_new = np.append(True, pins[1:] != pins[:-1])
        times, pins = times[is_new], pins[is_new]
        hosts = pins[pins & ANSWER == 0]
        self.changing_pins |= int(np.bitwise_or.reduce(hosts ^ hosts[:1]))
        self.has_i2c |= bool(stretch.traffic)
        self.spells = [
            track.blinks[-1][2]
            for track in stretch.tracks
            if ChipState(*track.states[-STATE_FIELDS:]).blink_on
        ]
        for controller, enable in enumerate((E, E2)):
            rises = times[1:][pins[1:] & ~pins[:-1] & enable != 0]
            self._rises[controller] = np.append(self._rises[controller][-2:], rises)
        log = self._log(stretch)
        # The pins outnumber all else, and JSON would take longer than the run over them.
        levels = np.append(np.diff(times, prepend=0), pins).astype("<f8").tobytes()
        texts = squeezed(log), squeezed(self._detail(stretch)), squeezed(levels)
        self._rises = [rises - (stretch.end - stretch.start) for rises in self._rises]
        self.spool.add(stretch, sum(log["repeats"]), b" ".join(texts))

    def _log(self, stretch: Stretch) -> dict[str, Any]:
        times, numbers, places, repeats, lasts = _columns(stretch.steps, STEP_FIELDS)
        rules, moments, controllers, *ends, limits = _columns(stretch.breaches, BREACH_FIELDS)
        plain = [place and without_folders(place) for place in places]
        self.chains.update(place for place in plain if place and CALLED_FROM in place)
        return {
            "gaps": _gaps(stretch, times),
            "wordings": numbers,
            "places": plain,
            "repeats": repeats,
            "leads": self._leads(_since(stretch, times), numbers),
            "lasts": lasts,
            "rules": rules,
            "breachGaps": _gaps(stretch, moments),
            "controllers": controllers,
            "intervals": [*(list(map(sub, each, moments)) for each in ends), limits],
        }

    def _leads(self, times: Numbers, numbers: Sequence[int]) -> list[int]:
        """How long before each line's time its first strobe began."""
        wordings = [self.wordings.all[number] for number in numbers]
        controllers = np.array([each.controller for each in wordings], int)
        strobes = np.array([each.strobes for each in wordings], int)
        starts = times.copy()
        for controller, rises in enumerate(self._rises):
            first = rises.searchsorted(times, "right") - strobes
            is_known = (controllers == controller) & (strobes > 0) & (first >= 0)
            starts[is_known] = rises[first[is_known]]
        leads: list[int] = (times - starts).tolist()
        return leads

    def _detail(self, stretch: Stretch) -> dict[str, Any]:
        traffic = stretch.traffic
        return {
            "byteGaps": _gaps(stretch, [item.time for item in traffic]),
            "bytes": [-1 if item.byte is None else item.byte for item in traffic],
            "messages": [
                item.address << 2 | item.is_read << 1 | item.is_acknowledged for item in traffic
            ],
            "lightGaps": _gaps(stretch, [time for time, _ in stretch.lights]),
            "lights": [dot_colours(self._look, light) for _, light in stretch.lights],
            "tracks": [_track(stretch, track) for track in stretch.tracks],
        }


def _track(stretch: Stretch, track: Track) -> dict[str, Any]:
    """Its states are a table of bytes, given as those that differ from the row before."""
    fields = dict(zip(ChipState._fields, _columns(track.states, STATE_FIELDS), strict=True))
    parts = [b"".join(fields["ddram"]), b"".join(fields["cgram"])]
    parts += [bytes(fields[name]) for name in REGISTERS]
    table = np.hstack(
        [np.frombuffer(part, np.uint8).reshape(len(track.times), -1) for part in parts]
    )
    changed = np.flatnonzero(np.vstack([table[:1] != 0, table[1:] != table[:-1]]))
    return {
        "gaps": _gaps(stretch, track.times),
        "skips": np.diff(changed, prepend=0).tolist(),
        "bytes": table.take(changed).tolist(),
        "blinks": track.blinks,
    }


def _columns(rows: list[Any], count: int) -> list[list[Any]]:
    return [rows[at::count] for at in range(count)]


def _since(stretch: Stretch, times: Sequence[int]) -> Numbers:
    """From the stretch's start: an input's own times, such as a date, may not fit in 64 bits."""
    return np.fromiter(map(sub, times, repeat(stretch.start)), np.int64, len(times))


def _gaps(stretch: Stretch, times: Sequence[int]) -> list[int]:
    """Times as differences, which repeat and so compress."""
    gaps: list[int] = np.diff(_since(stretch, times), prepend=0).tolist()
    return gaps


def squeezed(value: object) -> bytes:
    """Bytes, or anything else as JSON."""
    if not isinstance(value, bytes):
        value = json.dumps(value, separators=(",", ":"), check_circular=False).encode()
    return b64encode(zlib.compress(value, _COMPRESSION))
