import math
from itertools import groupby

import pytest
from amaranth import ClockDomain, DomainRenamer, Module
from amaranth.sim import Simulator

from hd44780_hdl import Controller, WishboneController
from hd44780_parts import CHIPS
from hd44780_sim.model import Model, WishboneModel


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clock_hz": 539_999}, r"twice the oscillator's 270000 Hz, not 539999 Hz"),
        ({"clock_hz": 600_000, "osc_hz": 350_000}, r"350000 Hz, not 600000 Hz"),
        ({"clock_hz": "12MHz"}, r"clock_hz .* not '12MHz'"),
        ({"clock_hz": math.nan}, r"clock_hz .* not nan"),
        ({"clock_hz": math.inf}, r"clock_hz .* not inf"),
        ({"osc_hz": 0}, r"osc_hz .* not 0"),
        ({"osc_hz": -270_000}, r"osc_hz .* not -270000"),
        ({"bus": "i2c"}, r"bus .* not 'i2c'"),
        ({"bus": "filtered"}, r"at least 37\.5 MHz .* not 12000000 Hz"),
        ({"bus": "filtered", "clock_hz": 37_499_999}, r"\(37500000 Hz\), not 37499999 Hz"),
        ({"wake": True}, r"wake must be 4, 8 or None, not True"),
        ({"wake": 4, "wake_lines": 4}, r"wake_lines must be 1 or 2, not 4"),
        ({"power_on_seed": -1}, r"power_on_seed .* not -1"),
        ({"power_on_seed": "7"}, r"power_on_seed .* not '7'"),
        ({"target": "silicon"}, r"target must be 'fpga' or 'asic', not 'silicon'"),
        ({"target": "asic", "power_on_seed": 0}, r"cannot start with random memory"),
        ({"text_port": True}, r"text_port must be a module, such as '16x2', not True"),
        ({"text_port": "16x9"}, r"no 16x9"),
        ({"chip": "hd61830"}, r"hd61830"),
        ({"font": "klingon"}, r"klingon"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_bad_parameter_is_refused_with_its_value(options, message):
    with pytest.raises(ValueError, match=message):
        Controller(**{"clock_hz": 12e6, **options})
    with pytest.raises(ValueError):
        Model(**{"clock_hz": 12e6, **options})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("make", [WishboneController, WishboneModel])
def test_wishbone_cannot_wake_on_four_lines(make):
    with pytest.raises(ValueError, match="8 or None, not 4"):
        make(clock_hz=12e6, wake=4)


@pytest.mark.parametrize("bus", ["async", "sync"])
def test_it_works_in_a_domain_with_another_name_and_no_reset(bus):
    m = Module()
    m.domains.lcd = ClockDomain(reset_less=True)
    m.submodules.lcd = DomainRenamer("lcd")(lcd := Controller(clock_hz=540_000, bus=bus))
    status = []

    async def host(context):
        for _ in range(2):
            status.append(context.get(lcd.db_o))
            await context.tick("lcd").repeat(5400)

    simulator = Simulator(m)
    simulator.add_clock(1 / 540_000, domain="lcd")
    simulator.add_testbench(host)
    simulator.run()
    assert status == [0x80, 0x00]


@pytest.mark.parametrize("chip", CHIPS)
def test_ready_rises_once_within_2_ms_of_a_quick_start(chip):
    lcd = Controller(clock_hz=540_000, chip=chip, bus="sync", quick_start=True, ready_port=True)
    seen = []

    async def host(context):
        for clock in range(1080):
            seen.append((context.get(lcd.ready), context.get(lcd.db_o) >> 7))
            context.set(lcd.e, clock == 900)  # the instruction 00
            await context.tick()

    simulator = Simulator(lcd)
    simulator.add_clock(1 / 540_000)
    simulator.add_testbench(host)
    simulator.run()
    assert [both for both, _ in groupby(seen)] == [(0, 1), (0, 0), (1, 0), (1, 1), (1, 0)]
    assert list(lcd.signature.members)[-1] == "ready"
