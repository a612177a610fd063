"""What hosts do to the chip, as lists of timed pin changes with the answers expected.

Nothing here imports cocotb, so the soak, the mutation run and the coverage table use it too.
"""
