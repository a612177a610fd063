"""The design against the model, clock by clock, under cocotb."""
