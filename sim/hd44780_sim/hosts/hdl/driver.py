"""An HDL driver from its files to the end of its run."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.findings import without_hints
from hd44780_sim.common.stimulus import Stage
from hd44780_sim.common.units import MS, SECOND, format_time
from hd44780_sim.hosts.buses import KnownWiring
from hd44780_sim.simulation import Simulation

from . import notes
from .clocks import has_derived_clock
from .design import Design, spelling_of
from .doubting import better_pins, widened
from .files import CONSTRAINTS, VERILOG, VHDL, Source, read_source
from .hookup import Choices, hook_up
from .joint import Joint
from .playing import Player
from .process import Process
from .qualifying import with_idle_inputs, with_rates
from .scouting import Start, scout, with_reset_heeded
from .settling import Settling
from .verilog.loading import load_verilog
from .vhdl.loading import load_vhdl
from .witness import agrees

# Each limit is a time, or so many clocks if that is less: under Verilator, and under GHDL.
_BOUND = 5 * SECOND, 500_000_000, 50_000_000
_PATIENCE = 1100 * MS, 55_000_000, 3_000_000  # drivers like to pause for a second

_FEW_CHANGES = 100

# From what is being done, and how much of it is, from 0 to 1.
Show = Callable[[str, float], None]


class Driver:
    """It is built as it is made. `scratch` must last until it has run.

    settings: values for its inputs and parameters.
    """

    def __init__(
        self,
        paths: Sequence[str],
        top: str | None,
        settings: Mapping[str, str],
        choices: Choices,
        scratch: Path,
    ) -> None:
        sources = [read_source(Path(path)) for path in dict.fromkeys(paths)]
        self.design = design = _load(sources, top, settings, scratch)
        ports = [port.name for port in design.ports]
        inputs = {
            name: value
            for name, value in settings.items()
            if name in ports or not spelling_of(name, list(design.top.parameters))
        }
        self._choices, self._sources = choices._replace(inputs=inputs), sources
        self._build()
        self._source, self._texts = paths[0], [source.text for source in sources]

    def run(
        self,
        simulation: Simulation,
        attachment: KnownWiring,
        until: int | None,
        show: Show,
        pace: Callable[[int], None] = lambda time: None,
    ) -> bool:
        """Bring the simulation to `until`, or to a settled display. False if nothing was sent."""
        start = self._find_start(show)
        bound = self._limit(*_BOUND)
        end = bound if until is None else until
        hookup = start.hookup
        attachment = attachment._replace(wiring=hookup.pins.wiring)
        joint = Joint(simulation, self._source, attachment, start, hookup.rate)
        settling = Settling(joint.buses, self._limit(*_PATIENCE)) if until is None else None
        of_what = f"of {'at most ' * (until is None)}{format_time(end)}"

        def show_time(time: int) -> None:
            pace(time)
            show(f"{format_time(time // MS * MS)} {of_what}", time / max(end, 1))

        # The scout has been all that way already.
        is_hopeless = start.first_write is None and end <= bound and not hookup.presses
        with Process(self.launcher, hookup.pins) as process:
            player = Player(process, joint, start)
            time = player.play(0 if is_hopeless else end, settling, show_time)
        stimulus = joint.buses.stimulus
        said = stimulus.notes
        said += [
            *self.design.notes,
            *notes.on_assumptions(self.design.top.name, start, self.hookup),
        ]
        is_touched = joint.buses.conclude(time)
        if hookup.pins.is_parallel:
            enables = hookup.pins.mask("e", "e2")
            levels = {lines.levels & enables for _, lines in player.kept}
            is_touched = start.first_write is not None or len(levels) > 1
        if not is_touched:
            stimulus.add_review(Stage.HOST, without_hints)
            waited = bound if is_hopeless else time
            said += notes.on_silence(hookup, waited, is_active=len(player.kept) > _FEW_CHANGES)
        elif hookup.idle:
            said.append(f"Inputs left idle, for --set or --press: {hookup.idle_inputs()}")
            stimulus.add_review(Stage.HOST, partial(with_idle_inputs, hookup))
        if is_touched and not joint.has_written and time > 2 * simulation.module.power_on_wait:
            said += [notes.ONLY_READ] * ("rw" in hookup.pins.wiring)
        if process.has_ended:
            said.append(f"The driver ended its own simulation at {format_time(time)}.")
        elif settling and is_touched:
            why = settling.outcome.value
            said.append(f"Stopped at {format_time(time)}, {why}; --at gives a time.")
        said += [f"The driver said: {line}" for line in process.said]
        if any(clock.is_guess for clock in hookup.clocks):
            played = [change for change in player.kept if joint.time_of(change[0]) < time]
            stimulus.add_review(
                Stage.HOST, partial(with_rates, hookup.rate, joint.replayer(played))
            )
        return is_touched

    def _build(self) -> None:
        self.hookup = hook_up(self.design, self._choices, self._sources)
        self.launcher = self.design.build(self.hookup.bench, self.hookup.rate)

    def _limit(self, time: int, *clocks: int) -> int:
        return min(time, clocks[self.design.is_slow] * SECOND // self.hookup.rate)

    def _find_start(self, show: Show) -> Start:
        design, hookup = self.design, self.hookup
        waiting = partial(show, "waiting for the driver to start")
        start = scout(self.launcher, hookup, hookup.tick_of(self._limit(*_BOUND)), waiting)
        patience = hookup.tick_of(self._limit(*_PATIENCE))
        if not design.is_slow and has_derived_clock(design):
            start = with_reset_heeded(self.launcher, start, patience)
        if self._choices.pins is None and (wide := widened(design, start)):
            show("looking at its other outputs", 0)
            launcher = design.build(wide.bench, wide.rate)
            if pins := better_pins(launcher, start._replace(hookup=wide), patience):
                named = hookup.pins.describe()
                design.notes.append(f"Its names suggest --pins {named}, but its traffic does not.")
                self._choices = self._choices._replace(pins=pins)
                self._build()
                return self._find_start(show)
            if design.is_slow:  # GHDL holds one bench at a time
                self._build()
        if (build_slow := design.build_slow) is None:
            return start
        build = cache(lambda: build_slow(hookup.bench, hookup.rate))

        show("checking the netlist against GHDL's simulation", 0)
        is_alike = agrees(self.launcher, build, start, self._texts)
        if is_alike is None:
            design.notes.append(notes.UNCHECKED_NETLIST)
        if is_alike is not False:
            return start
        design.notes.append(
            "GHDL simulated this driver, which is slow. Its netlist behaved otherwise."
        )
        self.design, self.launcher = design._replace(is_slow=True, build_slow=None), build()
        return self._find_start(show)


def _load(
    sources: Sequence[Source], top: str | None, settings: Mapping[str, str], scratch: Path
) -> Design:
    for path, _ in sources:
        if path.suffix.lower() not in (*VERILOG, *VHDL, *CONSTRAINTS):
            raise InputError(f"{path}: is not Verilog, VHDL or a file of constraints")
    verilog = [source for source in sources if source.path.suffix.lower() in VERILOG]
    vhdl = [source for source in sources if source.path.suffix.lower() in VHDL]
    if verilog and vhdl:
        raise InputError(
            f"{verilog[0].path} is Verilog and {vhdl[0].path} is VHDL, which cannot be run together"
        )
    if vhdl:
        return load_vhdl(vhdl, top, settings, scratch)
    return load_verilog(verilog, top, settings, scratch)
