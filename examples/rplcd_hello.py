"""Text and a character of one's own, with RPLCD and an I²C backpack.

hd44780 run examples/rplcd_hello.py
"""

from RPLCD.i2c import CharLCD

HEART = (0b00000, 0b01010, 0b11111, 0b11111, 0b01110, 0b00100, 0b00000, 0b00000)

lcd = CharLCD("PCF8574", address=0x27, cols=16, rows=2, charmap="A00")
lcd.create_char(0, HEART)
lcd.write_string("Hello from\r\nRPLCD \x00")
