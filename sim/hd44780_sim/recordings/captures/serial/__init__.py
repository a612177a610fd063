"""Captures of the bus in front of an adapter: I²C, or a shift register's three lines."""
