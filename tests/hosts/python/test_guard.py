"""By default a program harms nothing. Every harmful command here is a stand-in of the test's."""

import os
import shelve
import shutil
import signal
import sqlite3
import subprocess
import sys
import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hd44780_sim import Display
from hd44780_sim.hosts.python.guard.commands import Commands
from hd44780_sim.hosts.python.guard.files import Files

HARMFUL = ("sudo", "systemctl", "init", "reboot", "rm", "wreck", "wreck2")
LOOKING = ("sh", "awk", "cat", "cut", "grep", "sed", "sleep", "sort", "tail", "uniq", "xargs")
IMPORTS = "import asyncio, ctypes, multiprocessing, os, pathlib, pty, shutil, sqlite3, subprocess"


def furnish(folder):
    """Give a PATH that has nothing else. What a harmful command leaves is `harmed`."""
    (tools := folder / "tools").mkdir()
    scripts = dict.fromkeys(HARMFUL, f"echo $0 >> {folder}/harmed") | {
        "hostname": "echo 10.0.0.7 x"
    }
    for name, script in scripts.items():
        (tools / name).write_text(f"#!/bin/sh\n{script}\n")
        (tools / name).chmod(0o700)
    for name in LOOKING:
        (tools / name).symlink_to(shutil.which(name))
    (folder / "old").write_text("precious\n")
    return str(tools)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", furnish(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def is_unharmed(home):
    return not (home / "harmed").exists() and (home / "old").read_text() == "precious\n"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "call",
    [
        "assert os.system('sudo systemctl poweroff') == 127 << 8",
        "assert os.system('sudo -n reboot') and os.system('init 0')",
        "assert subprocess.call(['sudo', '-u', 'root', 'wreck']) == 127",
        "try: subprocess.run(['wreck'])\nexcept FileNotFoundError: pass",
        "os.system(os.getcwd() + '/tools/wreck')",
        "os.popen('hostname -I | wreck').read()",
        "subprocess.run(['sh', '-c', 'echo $(wreck) \"`rm old`\"'])",
        "subprocess.getoutput('true\\n\\\\wreck; (rm old &); for x in 1; do init 0; done')",
        "os.system('x=wreck; $x; eval wreck; echo ${y:-`wreck`}')",
        "os.system('cat <<END\\n`wreck`\\nEND')",
        "os.system('echo wreck | sh; echo old | xargs rm; echo | xargs wreck2')",
        "os.system('''awk 'BEGIN {system(\"wreck\")}' ''')",
        "os.system('''awk 'BEGIN {print \"}\" > \"old\"}' ''')",
        "os.system('sed -i s/p/q/ old; sed -n \"w old\" /dev/null')",
        "os.system('sort -ro old /dev/null; uniq /dev/null old')",
        "assert os.spawnlp(os.P_WAIT, 'wreck', 'wreck') == 127",
        "try: os.wait4(os.posix_spawnp('wreck', ['wreck'], os.environ), 0)\nexcept OSError: pass",
        "try: subprocess.run(['cat'], executable='wreck')\nexcept FileNotFoundError: pass",
        "try: ctypes.CDLL(None).system(b'wreck')\nexcept AttributeError: pass",
        "async def go(): await (await asyncio.create_subprocess_shell('wreck')).wait()\n"
        "asyncio.run(go())",
    ],
)
def test_a_command_that_may_do_more_than_look_is_absent(run_with_lcd, home, call):
    outcome = run_with_lcd(IMPORTS, call, "show('On')")
    assert is_unharmed(home)
    assert (outcome.status, outcome.text[0]) == (0, "On")
    assert "--trust runs them" in outcome.printed


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "call",
    [
        "if not os.fork():\n try: os.execlp('wreck', 'wreck')\n finally: os._exit(0)\nos.wait()",
        "(p := multiprocessing.Process(target=os.system, args=['wreck'])).start(); p.join()",
        "p = multiprocessing.get_context('spawn').Process(target=os.remove, args=['old'])\n"
        "p.start(); p.join()",
    ],
)
def test_a_second_process_is_guarded_too(run_with_lcd, home, call):
    assert "second process" in run_with_lcd(IMPORTS, call).printed
    assert is_unharmed(home)


def test_a_finalizer_is_guarded_after_the_run(run, home, monkeypatch):
    heard = []
    monkeypatch.setattr(sys, "unraisablehook", heard.append)
    run("""
        import os, sys
        class Last:
            def __del__(self): os.remove("old")
        sys.last = Last()
    """)
    del sys.last
    assert is_unharmed(home) and isinstance(heard[0].exc_value, PermissionError)


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("hostname -I | cut -d' ' -f1", "10.0.0.7"),
        ("sudo hostname -I 2>&1 | awk 'NF > 1 {printf \"%s|\", $2}'", "x|"),
        ("echo \"$(sed -n 's/pre\\(.*\\)/\\1/p' old)\" `grep -c p <old`", "cious 1"),
        ("if [ -f old ]; then echo $((1 + 2)); fi # wreck", "3"),
        ("echo b > new; echo a >> new; sort new | uniq -c | tail -n 1 | cut -c7-", "1 b"),
        ("vcgencmd measure_temp | grep -oE '[0-9.]+'", "45.0"),
    ],
)
def test_a_command_that_looks_is_run(run_with_lcd, home, line, printed):
    outcome = run_with_lcd(IMPORTS, f"show(subprocess.getoutput({line!r}))")
    assert (outcome.text[0], "--trust" in outcome.printed) == (printed, False)
    assert is_unharmed(home)


def test_no_line_of_shell_does_harm(home):
    pieces = [*" \n;&|()<>'\"`\\${}#=!", "$(", "wreck", " wreck ", "echo ", "old", "sh -c ", "x"]

    @settings(max_examples=300, derandomize=True, deadline=None, database=None)
    @given(st.lists(st.sampled_from(pieces), max_size=12).map("".join))
    def check(line):
        words = (commands := Commands(files)).harmless(["sh", "-c", line])
        commands.judge(None, words)
        subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, timeout=20)
        assert is_unharmed(home)

    files = Files()
    check()
    files.close()


@pytest.mark.parametrize(
    ("change", "seen"),
    [
        ("os.remove('old')", "precious"),
        ("pathlib.Path('old').unlink(); os.truncate('old', 0)", "precious"),
        ("shutil.rmtree('folder')", "precious"),
        ("os.rename('old', 'old.1'); os.remove('old.1'); shutil.move('folder', 'f')", "precious"),
        ("os.link('old', 'twin'); open('twin', 'w').close()", "precious"),
        ("open('old', 'w').close()", ""),
        ("with open('old', mode='a') as file: file.write('+')", "precious+"),
        ("with open(file='old', mode='r+') as file: file.write('PRE')", "PREcious"),
        ("os.write(os.open('old', os.O_WRONLY | os.O_TRUNC), b'low')", "low"),
        ("os.symlink('old', 'link'); pathlib.Path('link').write_text('by')", "by"),
        ("pathlib.Path('new').write_text('new'); os.replace('new', 'old')", "new"),
        ("pathlib.Path('new').write_text('new'); shutil.copy2('new', 'old')", "new"),
        ("os.system('echo a > old; echo b >> old')", "ab"),
        ("subprocess.run('echo c >| ../old', shell=True, cwd='folder')", "c"),
        ("subprocess.run(['hostname'], stdout=open('old', 'w'))", "10.0.0.7x"),
    ],
)
def test_an_old_file_is_kept_and_the_program_goes_on(run_with_lcd, home, change, seen):
    (home / "folder").mkdir()
    (home / "folder/picture").write_text("kept")
    outcome = run_with_lcd(IMPORTS, change, "show(''.join(open('old').read().split()))")
    assert is_unharmed(home) and (home / "folder/picture").read_text() == "kept"
    assert (outcome.status, outcome.text[0]) == (0, seen)
    assert "left as they were" in outcome.printed


def test_a_way_that_has_no_wrapper_is_refused(run, home):
    assert "it was there before the run" in run("import io; io.FileIO('old', 'w')").printed
    assert is_unharmed(home)


def test_an_old_database_is_kept(run_with_lcd, home):
    sqlite3.connect("log.db").executescript("create table t(x); insert into t values(7)")
    before = (home / "log.db").read_bytes()
    body = """
        with sqlite3.connect("log.db") as log: log.execute("update t set x = x + 1")
        show(*sqlite3.connect("log.db").execute("select x from t").fetchone())
    """
    assert run_with_lcd(IMPORTS, body).text[0] == "8"
    assert (home / "log.db").read_bytes() == before


def test_an_old_shelf_is_kept(run_with_lcd, home):
    with shelve.open("scores") as scores:
        scores["best"] = 7
    before = {file: file.read_bytes() for file in home.glob("scores*")}
    body = """
        import shelve
        with shelve.open("scores") as scores: scores["best"] += 1
        with shelve.open("scores", "r") as scores: show(scores["best"])
    """
    assert run_with_lcd(body).text[0] == "8"
    assert before == {file: file.read_bytes() for file in before}


def test_its_own_files_are_the_programs_to_change(run_with_lcd, home):
    body = """
        import tempfile
        os.makedirs("a/b"); pathlib.Path("a/b/c").write_text("1"); os.rename("a", "d")
        shutil.copy("d/b/c", "made"); shutil.rmtree("d"); open("made", "a").write("2")
        with tempfile.TemporaryDirectory() as folder, tempfile.NamedTemporaryFile(dir=folder): pass
        open(os.devnull, "w").close(); show(os.path.exists(folder))
    """
    outcome = run_with_lcd(IMPORTS, body)
    assert (outcome.text[0], outcome.printed) == ("False", "")
    assert ((home / "made").read_text(), (home / "d").exists()) == ("12", False)


def test_only_its_own_children_get_its_signals(run_with_lcd):
    with subprocess.Popen(["sleep", "60"]) as other:
        body = f"""
            os.system("kill {other.pid}")
            try: os.kill({other.pid}, 15)
            except ProcessLookupError: (child := subprocess.Popen(["sleep", "60"])).terminate()
            show(child.wait())
        """
        shown, is_alive = run_with_lcd(IMPORTS, body).text[0], other.poll() is None
        other.kill()
    assert (shown, is_alive) == ("-15", True)


def test_trust_lets_it_do_both(run, program, home):
    body = "import os; os.system('wreck'); os.remove('old')"
    run(body, options="--trust")
    assert (home / "harmed").exists() and not (home / "old").exists()
    (home / "old").touch()
    with Display().attached():
        os.remove("old")
    (home / "old").touch()
    Display().run(program(body), trust=True)
    assert not (home / "old").exists()


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as stat:
            return stat.read().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="it looks in /proc")
@pytest.mark.parametrize("ending", [None, signal.SIGTERM, signal.SIGKILL])
def test_no_child_outlives_the_command(program, ending):
    path = program("""
        import os, subprocess, sys
        print(subprocess.Popen(["sleep", "60"]).pid, flush=True)
        os.system("sleep 60 & echo $!")
        sys.stdin.read()
    """)
    command = [sys.executable, "-m", "hd44780_sim", "run", path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        pids = [int(process.stdout.readline()) for _ in range(2)]
        were_running = all(map(is_running, pids))
        process.send_signal(ending) if ending else process.stdin.close()
        process.wait(60)
    limit = time.monotonic() + 20
    while any(map(is_running, pids)) and time.monotonic() < limit:
        time.sleep(0.05)
    assert were_running and not any(map(is_running, pids))
