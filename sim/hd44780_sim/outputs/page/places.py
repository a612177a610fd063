"""Places in the host's source: `a.py:1`, or a chain like `f (a.py:1), called from g (b.py:2)`."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

CALLED_FROM = ", called from "
_FOLDERS = re.compile(r"^(.*? \((?=.*:\d+\)$))?+.*[/\\]")


def without_folders(place: str) -> str:
    """The page is made to be passed on, and a path tells of its maker's computer."""
    if "/" not in place and "\\" not in place:
        return place
    return CALLED_FROM.join(_FOLDERS.sub(r"\1", call) for call in place.split(CALLED_FROM))


def passing_calls(places: Iterable[str]) -> list[str]:
    """Each is the only call of a function in its own file, like `main()`, and so tells little."""
    callers = defaultdict(set)
    for place in places:
        for inner, outer in pairwise(place.split(CALLED_FROM)):
            callers[inner.rpartition(":")[0]].add(outer)
    sole = {function: min(calls) for function, calls in callers.items() if len(calls) == 1}
    return sorted({call for function, call in sole.items() if _file(function + ":") == _file(call)})


def _file(call: str) -> str:
    return call.rpartition(":")[0].partition(" (")[2]
