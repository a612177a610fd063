"""The calling thread as the host's program, for the length of a `with` block."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from hd44780_sim.common.findings import without_hints
from hd44780_sim.common.limits import MAX_TIME
from hd44780_sim.common.stimulus import Stage

from .host import PythonHost
from .interpreter import run_exit_hooks, simulating
from .timing.clock import Ending, current_clock


@contextmanager
def attached(host: PythonHost) -> Iterator[None]:
    """Threads that the block has started are stopped at its end. No stop rule applies to it."""
    if current_clock():
        raise ValueError("only one display can be attached at a time")

    def supervise() -> None:
        with suppress(Exception):  # it is `clock.failure`
            while not host.has_ended and host.run_until(MAX_TIME) < MAX_TIME:
                pass
        host.stop()

    clock = host.clock
    task = clock.enrol(threading.current_thread())
    task.is_borrowed = True
    supervisor = threading.Thread(target=supervise, daemon=True)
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
        if clock.failure:
            raise clock.failure
        if not host.explain(clock.ended_at, host.buses.conclude(clock.ended_at)):
            host.buses.stimulus.add_review(Stage.HOST, without_hints)
