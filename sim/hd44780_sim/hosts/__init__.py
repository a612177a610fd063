"""Inputs that run, and may read the module: programs, firmware and HDL drivers."""
