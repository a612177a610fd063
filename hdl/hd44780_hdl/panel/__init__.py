"""A module on a small OLED or TFT panel, over SPI: one engine, and a table for each panel."""
