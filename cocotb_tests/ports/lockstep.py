"""The cocotb test that `bench.play` starts, which runs inside the simulator."""

import pickle
from pathlib import Path

import cocotb

from .bench import HISTORY


def _packed(levels, widths):
    word = 0
    for name, width in reversed(widths.items()):
        word = word << width | levels[name]
    return word


def _compare(bits, model, widths, clock):
    expected = model.outputs()
    if bits == f"{_packed(expected, widths):0{len(bits)}b}":
        return
    differences = []
    for name, width in widths.items():
        bits, found = bits[:-width], bits[-width:]
        if found != (wanted := f"{expected[name]:0{width}b}"):
            differences.append(f"{name} is {found} in the design and {wanted} in the model")
    message = f"mismatch after clock {clock}: {'; '.join(differences)}"
    Path("outcome.txt").write_text(message)
    raise AssertionError(message)


@cocotb.test()
async def lockstep(dut):
    build, widths, steps = pickle.loads(Path("run.pickle").read_bytes())
    model, size = build.model(), sum(widths["outputs"].values())
    inputs = {name: getattr(model, name) for name in widths["inputs"]}
    go = clock = compared = 0
    for step in steps:
        inputs |= step.inputs
        model.set(**step.inputs)
        dut.inputs.value = _packed(inputs, widths["inputs"])
        for start in range(0, step.clocks or 1, HISTORY):
            count, go = min(step.clocks - start, HISTORY), not go
            dut.clocks.value, dut.go.value = count, go
            await dut.done.value_change
            history = str(dut.history.value)[-(count + 1) * size :]
            for edges in range(count + 1):
                if edges:
                    model.step()
                    clock, compared = clock + 1, compared + step.is_compared
                if step.is_compared:
                    bits = history[edges * size : (edges + 1) * size]
                    _compare(bits, model, widths["outputs"], clock)
    Path("outcome.txt").write_text(str(compared))
