"""Verilog and SystemVerilog, through Verilator."""
