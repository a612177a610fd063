"""The pins, buses and buttons of the host, on which every stand-in library is built."""
