"""Simulated time, and every way in which a program waits for it."""
