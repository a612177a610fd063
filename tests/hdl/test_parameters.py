import math

import pytest
from amaranth import ClockDomain, DomainRenamer, Module
from amaranth.sim import Simulator

from hd44780_hdl import Controller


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
        ({"chip": "hd61830"}, r"hd61830"),
        ({"font": "klingon"}, r"klingon"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_bad_parameter_is_refused_with_its_value(options, message):
    with pytest.raises(ValueError, match=message):
        Controller(**{"clock_hz": 12e6, **options})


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
