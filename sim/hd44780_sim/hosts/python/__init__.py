"""A Python program as the host: on a Raspberry Pi, or on a MicroPython board."""
