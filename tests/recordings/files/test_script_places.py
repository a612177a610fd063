"""A script's transfers say which of its lines sent them."""

from hd44780_sim.common.events import Fate, Transfer
from hd44780_sim.recordings.files import open_input
from hd44780_sim.simulation import Simulation
from tests.recordings.files.rig import FONT, MODULE


def test_each_transfer_has_its_line_even_if_it_is_announced_late(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = ["# a comment", "bus 4", "init", "cmd 01 then 0us", "nibble 4", *["wait 1ms"] * 20]
    (tmp_path / "a.lcd").write_text("\n".join([*lines, 'text "ab"']))
    simulation, heard = Simulation(MODULE, FONT), []
    simulation.events.subscribe(Transfer, heard.append)
    simulation.play(open_input("a.lcd", MODULE, FONT))
    assert [each.place for each in heard] == [f"a.lcd:{n}" for n in [3] * 9 + [4, 5, 26, 26]]
    assert heard[10].fate is Fate.LOST
