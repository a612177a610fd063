"""A driver in Verilog or VHDL as the host: built, hooked up by its names, and run."""
