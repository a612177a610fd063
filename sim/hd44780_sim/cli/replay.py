"""`hd44780 replay`: run a script or a capture, show the display and say what went wrong."""

import argparse
from itertools import takewhile

from ..common.interrupts import catching_ctrl_c
from ..common.stimulus import Stimulus
from ..common.units import parse_frequency
from ..recordings.files import open_input
from ..simulation import Simulation
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a script (.lcd), or a .sr, .sal, .dsl, .vcd, .fst or .csv; - for standard input",
    )
    options.add_stop_argument(parser)
    captures = parser.add_argument_group("captures")
    add = captures.add_argument
    add(
        "--pins",
        metavar="rs=D0,e=D1,...",
        help="which channel is which pin, where their names do not say",
    )
    add("--power-on", action="store_true", help="the capture's time zero is power-on")
    add(
        "--sample-rate",
        type=options.value(parse_frequency),
        metavar="FREQUENCY",
        help="the capture's sample rate, if the file lacks it",
    )
    add("--grounded", action="store_true", help="DB3-0 are tied low, where the capture lacks them")
    options.add_adapter_arguments(captures)
    options.add_simulation_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    is_piped = arguments.file == "-"
    with options.Workbench(
        arguments, sources=["/dev/stdin" if is_piped else arguments.file]
    ) as bench:
        stimulus = open_input(
            arguments.file,
            bench.module,
            bench.font,
            pins=arguments.pins,
            from_power_on=arguments.power_on,
            sample_rate=arguments.sample_rate,
            grounded=arguments.grounded,
            backpack=arguments.backpack,
            address=arguments.address,
            events=bench.simulation.events,
            live=bench.prints_screens,
        )
        if is_piped and bench.prints_screens:
            _follow(bench.simulation, stimulus, arguments.at)
        else:
            bench.simulation.play(stimulus, arguments.at)
        return bench.present()


def _follow(simulation: Simulation, stimulus: Stimulus, until: int | None) -> None:
    """A live input has no end of its own, so Ctrl-C stands for one."""
    with catching_ctrl_c() as interrupted:
        stimulus.changes = takewhile(lambda _: not interrupted, stimulus.changes)
        simulation.play(stimulus, until)
    stimulus.is_cut |= bool(interrupted)
