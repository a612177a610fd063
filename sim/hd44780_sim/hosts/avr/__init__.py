"""Arduino sketches and AVR firmware, run by avr8js in a Node process."""
