"""The design's signals, and what each simulator lets a test do to a net that the design drives."""

from typing import Any

import cocotb


def read(signal: Any) -> str:
    return str(signal.value)


def is_on(simulator: str) -> bool:
    return simulator in cocotb.SIM_NAME.lower()


def why_unanswered(net: str) -> str:
    """For a bidirectional net that would not take our level."""
    if is_on("verilator"):
        return (
            "Verilator lets a test drive a bidirectional net only if it is forceable; write "
            f"/*verilator forceable*/ after its name where it is declared, or give {net}_in"
        )
    if is_on("ghdl"):
        return (
            f"GHDL never gives back a net that a test has driven; give that net as {net}_in, and "
            f"as {net} the signal from which the design drives it"
        )
    return f"{net} is a variable, and not a net; if the design reads another signal, give {net}_in"
