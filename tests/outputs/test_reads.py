"""The report, the log, the VCD and the page agree with a driver on what it read."""

import json
import re
import zlib
from base64 import b64decode
from bisect import bisect_left
from itertools import pairwise

import numpy as np
import pytest

from hd44780_sim.cli.main import main
from hd44780_sim.common.pins import DB, RW, E
from tests.outputs.test_vcd import read_vcd


@pytest.mark.slow
def test_each_ready_answer_is_one_that_the_driver_acted_on(examples, tmp_path, capsys):
    vcd, html = tmp_path / "a.vcd", tmp_path / "a.html"
    words = ["run", examples / "hdl" / "hello.v", "--at", "25ms", "--vcd", vcd, "--html", html]
    assert main([*map(str, words), "--json", "--log"]) == 0
    out, log = capsys.readouterr()
    reads = json.loads(out)["reads"]
    # This driver writes as soon as it has seen one, and polls at no other time.
    verbs = re.findall(r" ms  (?:status ..  )?(ready|busy|cmd|data)", log)
    assert {after for before, after in pairwise(verbs) if before == "ready"} == {"cmd", "data"}
    assert verbs.count("ready") == 37
    assert [int(byte, 16) for byte in re.findall(r" ms  status (..)", log)] == reads

    signals = read_vcd(vcd)
    times, answers = zip(*signals["db_o"], strict=True)
    ends = [time for time, level in signals["db_oe"][1:] if level == "0"]
    assert [answers[bisect_left(times, end) - 1] for end in ends] == reads

    drawn = []
    for stretch in json.loads(re.search(r'id="run">(.*?)</script>', html.read_text("utf-8"))[1])[
        "stretches"
    ]:
        pins = (
            np.frombuffer(zlib.decompress(b64decode(stretch["pins"]))).reshape(2, -1)[1].astype(int)
        )
        drawn += [
            before & DB for before, after in pairwise(pins) if before & RW and before & ~after & E
        ]
    assert drawn == reads
