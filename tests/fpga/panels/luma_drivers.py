"""luma.oled's and luma.lcd's own drivers, on a monitor."""

from types import SimpleNamespace

import numpy as np
from luma.core.framebuffer import full_frame
from luma.core.interface.serial import bitbang, noop
from PIL import Image, ImageDraw

from hd44780_sim.common.units import US

from .monitors import CS_N, DC, MOSI, RES_N, SCK, monitor_for


def card(device):
    """A picture with no symmetry, in as many shades as the device has."""
    image = Image.new("RGB", device.size)
    width, height = device.size
    draw = ImageDraw.Draw(image)
    draw.fontmode = "1"  # or its edges would have greys that a panel has not
    draw.rectangle((0, 0, width - 1, height - 1), outline="white")
    draw.ellipse((width - height // 2, 4, width - 5, height // 2 - 1), fill="white")
    draw.text((5, 3), f"luma {type(device).__name__}", fill="white")
    for x in range(3, width - 3):
        level = x * 16 // width * 17
        for bar, colour in enumerate([(level, 0, 0), (0, level, 0), (0, 0, level), (level,) * 3]):
            top = height // 2 + bar * (height // 8 - 1)
            shade = colour if device.mode == "RGB" and height > 64 else (level,) * 3
            draw.line((x, top, x, top + height // 8 - 2), fill=shade)
    return image.convert(device.mode)


def luma_on_oled(name, device_class):
    """The card that was sent, by luma's bit-banged SPI, and the monitor that it went to."""
    changes = [1 << CS_N | 1 << RES_N]

    def output(pin, level):
        changes.append(changes[-1] & ~(1 << pin - 1) | bool(level) << pin - 1)

    gpio = SimpleNamespace(LOW=0, HIGH=1, OUT=0, setup=lambda *_: None, output=output)
    pins = {"SCLK": SCK, "SDA": MOSI, "DC": DC, "CE": CS_N, "RST": RES_N}
    serial = bitbang(gpio, **{pin: bit + 1 for pin, bit in pins.items()})  # it ignores a pin 0
    monitor = monitor_for(name)
    height, width = monitor.size
    device = device_class(serial, width=width, height=height, framebuffer=full_frame())
    device.display(image := card(device))
    device.show()
    monitor.watch(np.arange(len(changes)) * US, np.array(changes))
    return image, monitor


def luma_on_tft(name, device_class, width, height):
    """The same, a byte at a time: banging a million bits would be slow."""
    sent = []
    serial = SimpleNamespace(
        command=lambda *values: sent.extend(values),
        data=lambda values: sent.extend(value | 0x100 for value in values),
        cleanup=lambda: None,
    )
    device = device_class(serial, width=width, height=height, gpio=noop())
    device.display(image := card(device))
    device.show()
    monitor, words = monitor_for(name), np.array(sent)
    monitor.receive(np.arange(len(words)) * US, words >> 8, words.astype(np.uint8))
    return image, monitor
