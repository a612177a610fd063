"""Miswiring: when the protocol fails with the pins as named, the simple changes that mend it."""
