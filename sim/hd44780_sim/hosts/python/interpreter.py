"""Making this interpreter the simulated host's, for a while."""

import atexit
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .host import PythonHost
from .patches import Patches
from .stand_ins import stand_in
from .tasks import watching_the_collector
from .timing.clock import current_clock
from .timing.timekeeping import simulate_time
from .timing.waiting import simulate_waiting
from .tracebacks import own_traceback

_GRACE_FOR_HOOKS = 10.0

_register, _unregister = atexit.register, atexit.unregister


@contextmanager
def simulating(host: PythonHost) -> Iterator[None]:
    """Only the threads that live by the host's clock see simulated time."""

    def register(hook: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        # The standard library's own hooks, such as logging's, are for the whole process.
        package = sys._getframe(1).f_globals.get("__name__", "").partition(".")[0]
        if current_clock() is None or package in sys.stdlib_module_names:
            return _register(hook, *arguments, **keywords)
        host.exit_hooks.append((hook, arguments, keywords))
        return hook

    def unregister(hook: Callable[..., Any]) -> None:
        host.exit_hooks[:] = [entry for entry in host.exit_hooks if entry[0] != hook]
        _unregister(hook)

    with Patches() as patches, watching_the_collector():
        patches.callback(host.guard.files.close)
        patches.set(atexit, register=register, unregister=unregister)
        simulate_time(patches)
        simulate_waiting(patches, host.clock)
        stand_in(patches, host)
        yield


def run_exit_hooks(host: PythonHost) -> None:
    # One that was cut short on a busy machine would leave its library broken for the next run.
    host.clock.grace = _GRACE_FOR_HOOKS
    while host.exit_hooks:
        hook, arguments, keywords = host.exit_hooks.pop()
        try:
            hook(*arguments, **keywords)
        except Exception as error:
            print(own_traceback(error), end="", file=sys.stderr)
        except BaseException:
            break
