"""The calling thread as the host's program, for the length of a `with` block."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from .host import Host
from .interpreter import run_exit_hooks, simulating
from .timing.clock import Ending, current_clock


@contextmanager
def attached(host: Host) -> Iterator[None]:
    """Threads that the block has started are stopped at its end."""
    if current_clock():
        raise ValueError("only one display can be attached at a time")
    clock = host.clock
    host.stops_endless_loops = False
    task = clock.enrol(threading.current_thread())
    task.is_borrowed = True
    supervisor = threading.Thread(target=clock.supervise, daemon=True)
    try:
        with simulating(host):
            supervisor.start()
            with clock.living(task):
                try:
                    yield
                finally:
                    clock.disconnect(Ending.FINISHED)
                    run_exit_hooks(host)
    except KeyboardInterrupt:
        if clock.ending is Ending.FINISHED:
            raise
        if not clock.failure:
            raise TimeoutError("the block waits for ever, in simulated time") from None
    finally:
        if supervisor.ident:
            supervisor.join()
        host.conclude()
