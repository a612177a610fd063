"""An endless counter on an I²C backpack, with no library but smbus.

hd44780 run examples/smbus_uptime.py --at 90s
hd44780 run examples/smbus_uptime.py --realtime
"""

import time

from smbus import SMBus

ADDRESS = 0x27
RS, E, LIGHT = 0x01, 0x04, 0x08
bus = SMBus(1)


def strobe(nibble, rs=0):
    port = nibble << 4 | rs | LIGHT
    for byte in (port, port | E, port):
        bus.write_byte(ADDRESS, byte)


def send(byte, rs=0):
    strobe(byte >> 4, rs)
    strobe(byte & 0x0F, rs)


def show(row, text):
    send(0x80 | row * 0x40)
    for code in text.ljust(16).encode("ascii"):
        send(code, RS)


def main():
    for nibble in (3, 3, 3, 2):
        strobe(nibble)
        time.sleep(0.005)
    for instruction in (0x28, 0x0C, 0x06, 0x01):
        send(instruction)
    time.sleep(0.003)

    show(0, "Up for")
    start = time.monotonic()
    while True:
        minutes, seconds = divmod(int(time.monotonic() - start), 60)
        show(1, f"{minutes} min {seconds:02} s")
        time.sleep(1 - (time.monotonic() - start) % 1)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        send(0x01)
