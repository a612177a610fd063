"""`hd44780 verilog --block module`, in Icarus and Verilator, against the Python checker."""

import functools
import random
import re
import tomllib
from pathlib import Path

import pytest

from hd44780_fonts import load_font
from hd44780_parts import find_module
from hd44780_sim.cli.main import main
from hd44780_sim.cli.verilog import export
from hd44780_sim.common.errors import ToolError
from hd44780_sim.common.pins import DB, DRIVEN_SHIFT, E2, RS, RW, E
from hd44780_sim.common.units import NS, US, parse_frequency
from hd44780_sim.recordings.files.formats.script.playing import script_stimulus
from hd44780_sim.simulation import Simulation
from hd44780_sim.simulation.bus_host import BusHost
from hd44780_sim.toolchain.cache import cached, digest
from hd44780_sim.toolchain.programs import run_program
from hd44780_sim.toolchain.simulators import find_icarus, find_verilator

_CASES_FILE = Path(__file__).resolve().parents[3] / "shared" / "cases.toml"
CASES = tomllib.loads(_CASES_FILE.read_text("utf-8"))["case"] if _CASES_FILE.exists() else [{}]
SIMULATORS = ["icarus", pytest.param("verilator", marks=pytest.mark.slow)]
RULES = {
    *("busy-write", "busy-read", "nibble-slip", "enable-width", "enable-cycle", "data-setup"),
    *("data-hold", "address-hold", "contention", "unknown-level", "address-setup", "power-on"),
    *("init-wait", "slow-oscillator"),
}

# Each line of the file has a delay in picoseconds, and then the pins.
PLAYER = """`timescale 1ps / 1ps
/* verilator lint_off ZERODLY */
module bench;
  reg [31:0] pins = 0, next;
  reg [63:0] delay;
  wire [7:0] db;
  genvar n;
  for (n = 0; n < 8; n = n + 1) assign db[n] = pins[16 + n] ? pins[n] : 1'bz;
  hd44780_module #(.MOST_REPORTS(1)) lcd (pins[8], pins[9], pins[10], SECOND_ENABLE db);
  integer file;
  initial begin
    file = $fopen("changes", "r");
    while ($fscanf(file, "%d %d", delay, next) == 2) begin
      if (delay > 0) #(delay);
      if (pins[9] && |(pins[11:10] & ~next[11:10])) $display("read %0d", db);
      pins = next;
    end
    #(64'd50_000_000_000) $display("end %0d", lcd.errors);
    lcd.show;
    $finish;
  end
endmodule
"""


def build(simulator, *sources):
    """The command that runs these files, which were compiled with no flags and no warning."""
    names = [f"file{number}.v" for number in range(len(sources))]

    def fill(folder):
        for name, source in zip(names, sources, strict=True):
            (folder / name).write_text(source)
        if simulator == "icarus":
            assert not run_program([find_icarus(), *names], cwd=folder)
        else:
            assert "%" not in run_program(
                [find_verilator(), "--binary", "-o", "a.out", *names], cwd=folder
            )

    folder = cached(f"benches/{digest(simulator, *sources)}", fill)
    if simulator == "icarus":
        return [find_icarus().with_name("vvp"), "-n", folder / "a.out"]
    return [folder / "obj_dir/a.out"]


@functools.cache
def player(simulator, module, osc_hz):
    bench = PLAYER.replace("SECOND_ENABLE", "pins[11]," * (module.controllers - 1))
    options = f"--module={module.name}", f"--chip={module.chip.name}", f"--osc={osc_hz}"
    return build(simulator, bench, export("--block", "module", *options))


def compare(simulator, module, changes, folder, osc_hz=270_000):
    """Both must give the same rows, reads and rules. Gives the rules."""
    python = Simulation(module, load_font(module.font), osc_hz=osc_hz)
    reads, lines = [], []
    for time, pins in changes:
        lines.append(f"{time - python.time} {pins}\n")
        python.advance(time)
        if python.pins & RW and python.pins & ~pins & (E | E2):
            reads.append(python.read_bus())
        python.apply(time, pins)
    report = python.finish()
    (folder / "changes").write_text("".join(lines))
    output = run_program(player(simulator, module, osc_hz), cwd=folder)
    story, errors, ending = re.split(r"(?m)^end (\d+)$", output)

    rules = {finding.rule for finding in report.findings} & RULES
    assert set(re.findall(r"(?m)^(?:error|warning) ([\w-]+):", story)) == rules
    assert bool(int(errors)) == any(finding.level == "error" for finding in report.findings)
    rows = [f"|{row}|" for row in report.rows]
    assert re.findall(r"(?m)^\|.*", ending) == rows
    blank = [f"|{' ' * module.columns}|"] * module.rows
    assert (blank + re.findall(r"(?m)^\|.*", story))[-module.rows :] == rows
    if not rules & {"enable-width", "contention"}:  # or the answer was late, or spoilt
        assert list(map(int, re.findall(r"(?m)^read (\d+)", story))) == reads
    return rules


@pytest.mark.parametrize(
    ("case", "simulator"),
    [
        *(pytest.param(case, "icarus", id=case.get("name")) for case in CASES),
        *(
            pytest.param(
                case, "verilator", id=f"{case.get('name')}, Verilator", marks=pytest.mark.slow
            )
            for case in CASES
            if not case.keys() & {"module", "options"}  # each would be another long build
        ),
    ],
)
def test_shared_case(shared, case, simulator, tmp_path):
    module = find_module(case.get("module", "16x2"))
    options = dict(zip(*[iter(case.get("options", []))] * 2, strict=True))
    osc_hz = parse_frequency(options.pop("--osc", "270kHz"))
    assert not options
    changes = script_stimulus(case["script"], module, load_font(module.font)).changes
    rules = compare(simulator, module, changes, tmp_path, osc_hz)
    assert rules >= RULES & set(case.get("findings", []))


def careless_host(module, seed):
    """Each of its times may be a little too short, or exactly at its limit."""
    chance = random.Random(seed)
    limits = module.limits._asdict()
    for name in chance.sample([name for name in limits if not name.startswith("read")], 2):
        limits[name] = max(limits[name] - chance.choice([0, NS, 300 * NS]), 2 * NS)
    if chance.random() < 0.3:
        limits |= {"address_hold": NS, "data_hold": NS, "read_hold": NS, "enable_cycle": 0}
    believed = module._replace(limits=type(module.limits)(**limits))
    start = module.power_on_wait - chance.choice([0, 0, 0, US, 14_000 * US])
    host = BusHost(believed, chance.choice([4, 8]), start=start)
    changes = host.begin()
    if chance.random() < 0.3:
        changes += host.nibble(3, 4000 * US)
    changes += host.init()
    rests = [120 * US] * 20 + [chance.choice([0, 20 * US, 45 * US, 120 * US])]
    for _ in range(40):
        host.enable = chance.choice([E, E2][: module.controllers])
        rest, action = chance.choice(rests), chance.random()
        if action < 0.6:
            changes += host.write(1, chance.randrange(256), rest)
        elif action < 0.8:
            changes += host.write(0, chance.choice([0x07, 0x18, 0x1C, 0x80, 0xC3, 0x8E]), rest)
        elif action < 0.99:
            changes += host.read(chance.randrange(2), rest)
        else:
            changes += host.nibble(0)
    if chance.random() < 0.3:  # the data comes at the last moment
        time, pins = host.time, RS | DB << DRIVEN_SHIFT
        changes += [(time, pins), (time + US, pins | E), (time + 2 * US, pins | E | 0x41)]
        changes += [(time + 2 * US + 30 * NS, pins | 0x41)]
    elif chance.random() < 0.3:  # it does not let go of the bus
        time, pins = host.time, RW | DB << DRIVEN_SHIFT
        changes += [(time, pins), (time + US, pins | E), (time + 2 * US, pins)]
    return changes


@pytest.mark.parametrize(
    ("simulator", "name", "chip", "hosts"),
    [
        ("icarus", "16x2", "hd44780u", 6),
        ("icarus", "40x4", "ks0066u", 1),
        pytest.param("icarus", "8x1", "st7066u", 4, marks=pytest.mark.slow),
        pytest.param("verilator", "16x2", "hd44780u", 100, marks=pytest.mark.slow),
    ],
)
def test_careless_hosts_get_the_checkers_verdict(simulator, name, chip, hosts, tmp_path):
    module = find_module(name, chip=chip)
    found = [compare(simulator, module, careless_host(module, n), tmp_path) for n in range(hosts)]
    if hosts == 100:
        assert set().union(*found) == RULES - {"unknown-level"}


DRIVER = (Path(__file__).parents[2] / "examples/verilog/hello_driver.v").read_text()
BENCH = (Path(__file__).parents[2] / "examples/verilog/bench.v").read_text()


def example(simulator, driver, bench=BENCH):
    lcd = export("--block", "module")
    return run_program(build(simulator, bench, driver, lcd)).splitlines()


@pytest.mark.parametrize("simulator", SIMULATORS)
def test_the_example_prints_its_rows_once(simulator):
    assert example(simulator, DRIVER)[:3] == ["|Hello           |", f"|{' ' * 16}|", "PASS"]


def test_a_driver_whose_output_has_no_first_value_is_told_so():
    driver = DRIVER.replace("reg rs = 0", "reg rs").replace("rs <=", "rs <= rs ^")
    with pytest.raises(ToolError, match=r"failed:\n(error unknown-level: .*\n){3}FATAL"):
        example("icarus", driver)


def test_a_slow_driver_is_printed_once_and_not_letter_by_letter():
    driver = DRIVER.replace("5000 : 100", "5000 : 1500")
    lines = example("icarus", driver, BENCH.replace("#2_000_000", "#5_000_000"))
    assert lines[:3] == ["|Hello           |", f"|{' ' * 16}|", "PASS"]


def test_a_driver_that_never_pauses_is_printed_too():
    driver = DRIVER.replace("NIBBLES = 20", "NIBBLES = 22").replace('"Hello"}', '"Hello", 8\'h80}')
    driver = driver.replace("assign done = sent == NIBBLES", "assign done = 0")
    driver = driver.replace("sent + 1", "sent == NIBBLES - 1 ? SET_UP : sent + 1")
    driver = driver.replace("sent >= SET_UP;", "sent >= SET_UP && sent < NIBBLES - 2;")
    lines = example("icarus", driver, BENCH.replace("wait (done)", "#100_000_000"))
    assert lines[:3] == ["|Hello           |", f"|{' ' * 16}|", "PASS"]


@pytest.mark.parametrize("wait", [1, 40_000])
def test_a_bench_with_no_timescale_is_told_so(wait, tmp_path):
    (tmp_path / "bench.v").write_text(
        f"""module bench; reg e = 0; wire [7:0] db; hd44780_module lcd (1'b0, 1'b0, e, db);
        initial begin #{wait} e = 1; #50 e = 0; #1 $finish; end endmodule"""
    )
    assert main(["verilog", "--block", "module", "-o", f"{tmp_path}/lcd.v"]) == 0
    run_program([find_icarus(), "bench.v", "lcd.v"], cwd=tmp_path)
    output = run_program([find_icarus().with_name("vvp"), "a.out"], cwd=tmp_path)
    assert re.findall(r"(?m)^(?:error|warning) ([\w-]+):", output) == ["timescale"]
