"""Four rows with Adafruit's CharLCD on the GPIO pins. It is right on a 20x4, and wrong on a 16x4.

hd44780 run examples/adafruit_four_rows.py --module 20x4 -- 20
hd44780 run examples/adafruit_four_rows.py --module 16x4
"""

import sys

import board
from adafruit_character_lcd.character_lcd import Character_LCD_Mono
from digitalio import DigitalInOut

columns = int(sys.argv[1]) if sys.argv[1:] else 16
wiring = (board.D22, board.D17, board.D25, board.D24, board.D23, board.D18)  # RS, E, DB4-7
lcd = Character_LCD_Mono(*map(DigitalInOut, wiring), columns, 4)
lcd.message = "One\nTwo\nThree\nFour"
