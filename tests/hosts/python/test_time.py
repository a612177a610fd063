"""Simulated time, in the ways that programs wait and read the clock."""

import gc
import io
import os
import time

import pytest


def test_a_program_starts_at_100_ms_and_oversleeps_by_60_us(run):
    outcome = run(
        """
        from time import monotonic_ns, sleep
        print(monotonic_ns())
        sleep(1e-9)
        print(monotonic_ns())
        sleep(3600)
        print(monotonic_ns())
    """,
        options="--at 3601s",
    )
    assert outcome.printed.split()[:3] == ["100001000", "100062001", "3600100123001"]


@pytest.mark.parametrize(
    "seconds",
    [
        "time.time()",
        "time.monotonic()",
        "time.perf_counter()",
        "time.time_ns() / 1e9",
        "time.perf_counter_ns() / 1e9",
        "datetime.now().timestamp()",
    ],
)
def test_a_busy_wait_ends_on_time(run, seconds):
    outcome = run(f"""
        import time
        from datetime import datetime
        start = {seconds}
        while {seconds} < start + 20:
            pass
        print(time.monotonic())
    """)
    assert float(outcome.printed.split()[0]) == pytest.approx(20.1, abs=0.011)


def test_the_calendar_starts_at_the_real_time_and_moves_with_the_sleeps(run):
    outcome = run("""
        import datetime, os, pickle, time
        assert abs(time.time() - os.path.getmtime(__file__)) < 60
        def readings():
            return (
                datetime.datetime.now(datetime.UTC).timestamp(),
                datetime.datetime.today().timestamp(),
                time.mktime(time.localtime()),
                time.mktime(time.strptime(time.strftime("%c"), "%c")),
                time.mktime(time.strptime(time.ctime())),
            )
        before = readings()
        time.sleep(600)
        print(*(round((new - old) / 10) for old, new in zip(before, readings())))
        now = datetime.datetime.now()
        assert pickle.loads(pickle.dumps(now)) == now and repr(now).startswith("datetime.datetime(")
        assert isinstance(datetime.datetime.min, datetime.datetime)
    """)
    assert outcome.printed.split()[:5] == ["60"] * 5 and "Error" not in outcome.printed


def test_sleep_is_still_like_the_builtin(run):
    outcome = run("""
        import time
        class Driver:
            pause = time.sleep
        Driver().pause(1)
        time.sleep(-1)
    """)
    assert "ValueError: sleep length must be non-negative" in outcome.printed


def test_threads_sleep_side_by_side_and_the_program_waits_for_them(run_with_lcd):
    outcome = run_with_lcd("""
        import threading
        lock = threading.RLock()
        def tick(letter, period, count):
            for _ in range(count):
                time.sleep(period)
                with lock:
                    lcd.write_string(letter)
        threading.Thread(target=tick, args=("a", 30, 3)).start()
        threading.Thread(target=tick, args=("b", 40, 3)).start()
        threading.Thread(target=tick, args=("c", 100, 99), daemon=True).start()
    """)
    assert (outcome.status, outcome.text[0]) == (0, "ababacb")


def test_a_lock_keeps_two_writers_apart(run_with_lcd):
    outcome = run_with_lcd("""
        import threading
        lock = threading.Lock()
        def write(text):
            with lock:
                lcd.write_string(text)
        threads = [threading.Thread(target=write, args=(text,)) for text in ("abc", "def")]
        for thread in threads: thread.start()
        for thread in threads: thread.join()
        lcd.write_string("!")
    """)
    assert (outcome.status, outcome.text[0]) == (0, "abcdef!")


@pytest.mark.parametrize(
    "wait",
    [
        "threading.Event().wait(500)",
        "e = threading.Event(); threading.Timer(500, e.set).start(); e.wait()",
        "q = queue.Queue(); threading.Timer(500, q.put, [1]).start(); q.get(timeout=900)",
        "t = threading.Thread(target=time.sleep, args=[900]); t.start(); t.join(500)",
        "with ThreadPoolExecutor(2) as pool: list(pool.map(time.sleep, [250] * 4))",
        "s = sched.scheduler(); s.enter(500, 0, int); s.run()",
        "asyncio.run(asyncio.sleep(500))",
        "asyncio.run(asyncio.to_thread(time.sleep, 500))",
    ],
)
def test_ways_of_waiting(run, wait):
    imports = """
        import asyncio, queue, sched, threading, time
        from concurrent.futures import ThreadPoolExecutor
    """
    outcome = run(imports, wait, "print(round(time.monotonic()))")
    assert outcome.printed.split()[0] == "500"


def test_asyncio_tasks_take_turns(run_with_lcd):
    body = """
        import asyncio, signal
        async def tick(letter, period):
            while True:
                await asyncio.sleep(period)
                lcd.write_string(letter)
        async def main():
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, print)
            await asyncio.gather(tick("a", 30), tick("b", 40))
        asyncio.run(main())
    """
    outcome = run_with_lcd(body, options="--at 100s")
    assert (outcome.status, outcome.text[0], outcome.printed) == (0, "ababa", "")


def test_a_child_process_gets_its_time_out_in_real_time(run):
    outcome = run("""
        import subprocess
        subprocess.run(["sleep", "0.2"], timeout=30, check=True)
        print("done")
    """)
    assert outcome.printed.startswith("done")


def test_threads_go_on_while_one_waits_for_the_real_world(run_with_lcd):
    outcome = run_with_lcd("""
        import os, threading
        reader, writer = os.pipe()
        def later():
            time.sleep(0.1)
            show("Hi")
            os.write(writer, b"x")
        threading.Thread(target=later).start()
        os.read(reader, 1)
    """)
    assert (outcome.status, outcome.text[0]) == (0, "Hi")


def test_realtime_makes_sleeps_last(run):
    began = os.times().elapsed
    outcome = run("import time; time.sleep(1.5); print('woke')", options="--realtime")
    assert outcome.printed.startswith("woke") and os.times().elapsed - began > 1.5


def test_a_collector_hook_that_reads_the_clock_changes_nothing(run_with_lcd):
    """Hypothesis has such a hook, in any process that has used it."""
    body = """
        import threading
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        show("Hello")
        print(time.monotonic())
    """
    undisturbed, thresholds = run_with_lcd(body), gc.get_threshold()
    gc.callbacks.append(hook := lambda *_: time.perf_counter())
    gc.set_threshold(1, 10**6, 10**6)
    try:
        disturbed = run_with_lcd(body)
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.remove(hook)
    assert disturbed == undisturbed and disturbed.text[0] == "Hello"


def test_a_finalizer_may_use_the_bus_at_any_moment(run_with_lcd):
    outcome = run_with_lcd("""
        import contextlib, gc, smbus
        class Litter:
            left = 3000
            def __init__(self):
                self.cycle = self
            def __del__(self):
                with contextlib.suppress(RuntimeError):  # refused while the module is being run
                    time.sleep(0.001)
                    smbus.SMBus(1).read_byte(0x27)
                Litter.left -= 1
                if Litter.left > 0:
                    Litter()
        thresholds = gc.get_threshold()
        try:
            gc.set_threshold(3)
            Litter()
            show("Hello")
        finally:
            Litter.left = 0
            gc.set_threshold(*thresholds)
            gc.collect()
    """)
    assert (outcome.text[0], outcome.report["notes"]) == ("Hello", [])


@pytest.mark.parametrize(
    ("wait", "loses"),
    [
        ("select.select([], [], [], 0.003)", False),
        ("select.select([server], [], [], 0.003)", False),
        ("select.select([], [], [], 0.0001)", True),
        ("ctypes.CDLL(None).usleep(3000)", False),
        ("ctypes.CDLL(None).usleep(ctypes.c_uint(100))", True),
        ("for turn in range(100_000): pass\nassert turn == 99_999", False),
        ("for turn in range(100): pass", True),
        ("sys.stdin.readline()", False),
        ("socket.create_connection(server.getsockname()).close()", False),
    ],
)
def test_other_ways_to_wait_for_clear_take_their_time(run_with_lcd, monkeypatch, wait, loses):
    monkeypatch.setattr("sys.stdin", io.StringIO("typed\n"))
    outcome = run_with_lcd(
        "import ctypes, select, socket, sys; server = socket.create_server(('127.0.0.1', 0))",
        "lcd.command(0x01)",
        wait,
        "lcd.write(ord('A')); server.close()",
    )
    assert ("busy-write" in outcome.rules, outcome.text[0] == "A") == (loses, not loses)


def test_an_extension_module_is_loaded_with_the_real_datetime(run, monkeypatch):
    import datetime
    from importlib.machinery import ExtensionFileLoader

    seen = []
    monkeypatch.setattr(
        ExtensionFileLoader, "exec_module", lambda *_: seen.append(datetime.datetime)
    )
    run("from importlib.machinery import *; ExtensionFileLoader('a', 'a.so').exec_module(None)")
    assert seen == [datetime.datetime]
