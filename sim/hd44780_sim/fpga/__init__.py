"""From the design to a bitstream with open tools, and what they report of size and timing."""
