"""The companions, as any host meets them: through its buses."""

import pytest

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.units import MS, SECOND, US
from hd44780_sim.hosts.buses import Buses
from hd44780_sim.hosts.known_wiring import WiringOptions
from hd44780_sim.simulation.readout import new_simulation


def buses_with(*devices, pins=None):
    simulation = new_simulation("16x2", None, None, None, 270_000, "model", 0xFFF)
    known = WiringOptions(pins, devices=devices).resolve(simulation.module, int)
    return Buses(simulation, "host", known)


def write(buses, time, *codes):
    assert buses.i2c_start(time, 0x68, False) and all(buses.i2c_write(time, c) for c in codes)


def read(buses, time, first=0, count=7):
    write(buses, time, first)
    assert buses.i2c_start(time, 0x68, True)
    return bytes(buses.i2c_read(time) for _ in range(count)).hex(" ")


def test_the_clock_runs_by_simulated_time():
    buses = buses_with("ds3231")
    assert read(buses, 0) == "56 34 12 07 15 06 25"
    assert read(buses, 65 * SECOND) == "01 36 12 07 15 06 25"
    assert read(buses, 65 * SECOND, 0x0E, 5) == "1c 00 00 19 00"


@pytest.mark.parametrize(
    ("given", "later"),
    [
        ("59 59 23 07 28 02 24", "00 00 00 01 29 02 24"),
        ("59 59 71 03 31 12 25", "00 00 52 04 01 01 26"),  # 11 PM to 12 AM
        ("00 00 00 01 31 02 25", "00 00 00 01 31 02 25"),  # no such day
    ],
)
def test_the_clock_can_be_set(given, later):
    buses = buses_with("DS3231")
    write(buses, 700 * MS, 0, *bytes.fromhex(given))
    assert read(buses, 1600 * MS) == given
    assert read(buses, 1800 * MS) == later


def test_a_ds1307_halts_and_has_ram():
    buses = buses_with("ds1307")
    write(buses, 0, 0, 0x80)
    write(buses, 0, 0x3F, 0xA5)
    assert read(buses, 9 * SECOND, 0x3F, 2) == "a5 80"


def test_the_note_on_a_missing_clock_advises_it():
    buses = buses_with()
    assert not buses.i2c_start(0, 0x68, False)
    buses.conclude(0)
    assert "not real" in (notes := " ".join(buses.stimulus.notes)) and "--device ds3231" in notes


def pulses(buses, low_for):
    buses.drive(SECOND, 0, 1 << 7)
    buses.drive(time := SECOND + low_for, 0, 0)
    spans = []
    while (edge := buses.next_change(time)) is not None:
        spans.append((buses.sense(time)[1] >> 7 & 1, (edge - time) // US))
        time = edge
    assert buses.sense(time)[1] >> 7 & 1
    return spans


@pytest.mark.parametrize(
    ("name", "start", "data"),
    [("dht22", MS, "01 c8 00 ea b3"), ("dht11", 18 * MS, "2d 00 17 00 44")],
)
def test_a_sensor_answers_only_a_long_enough_start(name, start, data):
    assert pulses(buses_with(f"{name}@7"), start // 2) == []
    spans = pulses(buses_with(f"{name}@7"), start)
    assert spans[:3] == [(1, 30), (0, 80), (1, 80)]
    bits = "".join("01"[length > 50] for level, length in spans[3:] if level)
    assert int(bits, 2).to_bytes(5).hex(" ") == data


@pytest.mark.parametrize(
    ("device", "cause"),
    [("bmp280", "is not ds3231"), ("dht22", "with its pin"), ("dht22@1", "e and dht22@1 are both")],
)
def test_a_bad_device_is_refused(device, cause):
    with pytest.raises(InputError, match=cause):
        buses_with(device, pins="rs=0,e=1")
