"""What Saleae's I²C analyser exports, in each layout and radix."""

import pytest

from hd44780_sim.common.pins import RS, E
from hd44780_sim.common.units import SECOND, US
from tests.recordings.files import rig

TRAFFIC = rig.edges(rig.traffic(step=500 * US))
RADIXES = {
    "hex": "0x{:02X}".format,
    "binary": lambda byte: f"0b  {byte >> 4:04b}  {byte & 15:04b}",
    "decimal": str,
    "ASCII": lambda byte: f'"{chr(byte)}"' if 0x22 < byte < 0x7F else f"\\x{byte:02X}",
    "Logic 1's ASCII": lambda byte: chr(byte) if chr(byte) in "'048<Hh" else f"'{byte}'",
    "both": lambda byte: f"'{byte}' (0x{byte:02X})",
}


def messages(address=0x27):
    """Each as its time, its address and its bytes: to a PCF8574, or at 0x20 to an MCP23008."""
    for time, pins in TRAFFIC:
        rs, e = bool(pins & RS), bool(pins & E)
        if address == 0x20:
            yield time, address, [9, 0x80 | pins >> 1 & 0x78 | e << 2 | rs << 1]
        else:
            yield time, address, [pins & 0xF0 | 8 | e << 2 | rs]


def stamp(time, frame):
    return f"{(time + frame * 90 * US) / SECOND:.9f}"


def by_byte(messages, spell, numbered=True):
    yield "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK"
    for packet, (time, address, content) in enumerate(messages):
        for at, byte in enumerate(content, 1):
            yield f"{stamp(time, at)},{packet * numbered},{spell(address)},{spell(byte)},Write,ACK"


def by_frame(messages, spell):
    yield 'name,type,start_time,duration,"data","ack","address","read"'
    for time, address, content in messages:
        yield f'"I2C","start",{stamp(time, 0)},4e-08,,,,'
        yield f'"I2C","address",{stamp(time, 0)},8.5e-05,,true,{spell(address)},false'
        for at, byte in enumerate(content, 1):
            yield f'"I2C","data",{stamp(time, at)},8.5e-05,{spell(byte)},true,,'
        yield f'"Async Serial","data",{stamp(time, 1)},1e-05,0x41,,,'


def by_sentence(messages, spell):
    yield "Time [s], Analyzer Name, Decoded Protocol Result"
    for time, address, content in messages:
        yield f"{stamp(time, 0)},I2C,Setup Write to [{spell(address << 1)}] + ACK"
        for at, byte in enumerate(content, 1):
            yield f"{stamp(time, at)},I2C,{spell(byte)} + ACK"


def saved(tmp_path, lines):
    return rig.write(tmp_path / "a.txt", "\r\n".join(lines))


@pytest.mark.parametrize("radix", RADIXES)
@pytest.mark.parametrize("layout", [by_byte, by_frame, by_sentence])
def test_every_layout_in_every_radix(tmp_path, layout, radix):
    if (layout, radix) == (by_sentence, "ASCII"):
        radix = "Logic 1's ASCII"  # only Logic 1 writes sentences
    report = rig.replay(saved(tmp_path, layout(messages(), RADIXES[radix])))
    assert rig.rows(report) == rig.HELLO_ROWS
    assert "PCF8574 at 0x27" in report.notes[-1]


@pytest.mark.parametrize("numbered", [True, False])
def test_messages_are_told_apart_without_packet_numbers_too(tmp_path, numbered):
    report = rig.replay(saved(tmp_path, by_byte(messages(0x20), RADIXES["hex"], numbered)))
    assert rig.rows(report) == rig.HELLO_ROWS
    assert "MCP23008 at 0x20" in report.notes[-1]


def test_a_table_saved_again_with_semicolons_and_decimal_commas(tmp_path):
    lines = (line.replace(",", "; ").replace(".", ",") for line in by_frame(messages(), str))
    assert rig.rows(rig.replay(saved(tmp_path, ["LCD trouble;;", *lines]))) == rig.HELLO_ROWS


def test_an_address_that_nobody_acknowledges(tmp_path):
    header = next(by_byte([], str))
    path = saved(tmp_path, [header, *(f"0.{at},,0x27,,Write,NAK" for at in range(1, 9))])
    assert rig.rules(rig.replay(path)) == {"i2c-no-answer"}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("9,99,0x27,0x1FF,Write,ACK", "'0x1FF' is not a byte"),
        ("soon,99,0x27,0x08,Write,ACK", "'soon' is not a time"),
        ("0,99,0x27,0x08,Write,ACK", "time goes back"),
        ("90000,99,0x27,0x18,Write,ACK", "24 hours"),
    ],
)
def test_refusals(tmp_path, row, cause):
    assert cause in rig.refusal(saved(tmp_path, [*by_byte(messages(), RADIXES["hex"]), row]))
