"""VHDL, through GHDL: as a netlist for Verilator if it synthesises, otherwise simulated."""
