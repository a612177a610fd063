"""The PCF8574, through each of the I²C libraries' calls."""

import pytest

# The port bytes of a start-up and of "Hi", for the usual wiring.
PORT_BYTES = """
    import time
    def strobes(nibbles, rs=0):
        return [n << 4 | rs | e | 8 for n in nibbles for e in (0, 4, 0)]
    def start(send):
        send([0xFB, 0x08])
        for nibble in (3, 3, 3, 2):
            time.sleep(0.005)
            send(strobes([nibble]))
        send(strobes([2, 8, 0, 0xC, 0, 1]))
        time.sleep(0.003)
    HI = strobes([4, 8, 6, 9], rs=1)
"""
SMBUS = """
    from smbus2 import SMBus, i2c_msg
    bus = SMBus(1)
    def send(data):
        for byte in data:
            bus.write_byte(0x27, byte)
"""


@pytest.mark.parametrize(
    "burst",
    [
        "bus.write_i2c_block_data(0x27, HI[0], HI[1:])",
        "bus.i2c_rdwr(i2c_msg.write(0x27, HI[:5]), i2c_msg.write(0x27, HI[5:]))",
        "[bus.write_byte_data(0x27, *HI[i : i + 2]) for i in range(0, 12, 2)]",
        "[bus.write_word_data(0x27, HI[i], HI[i + 1] | HI[i + 2] << 8) for i in range(0, 12, 3)]",
        "send(byte - 256 for byte in HI)",
        "import board; board.I2C().writeto(0x27, bytes([4, *HI, 4]), start=1, end=13)",
    ],
)
def test_every_byte_of_a_burst_reaches_the_pins(run, burst):
    outcome = run(PORT_BYTES, SMBUS, "start(send)", burst)
    assert (outcome.text[0], outcome.rules) == ("Hi", set())


def test_a_transfer_takes_its_bits_at_100_khz(run):
    body = """
        import time
        for data in ([], [8] * 9):
            start = time.perf_counter_ns()
            bus.write_i2c_block_data(0x27, 8, data)
            print((time.perf_counter_ns() - start) // 1000)
    """
    # 60 µs of Linux, a start, 9 bits for the address and each byte, a stop; 1 µs for the clock.
    assert run(SMBUS, body).printed.split()[:2] == ["261", "1071"]


@pytest.mark.parametrize(
    "read",
    [
        "return bus.read_byte(0x27)",
        "return bus.read_byte_data(0x27, port)",
        "m = i2c_msg.read(0x27, 1); bus.i2c_rdwr(m); return list(m)[0]",
        "import board; b = bytearray(1); board.I2C().readfrom_into(0x27, b); return b[0]",
    ],
)
def test_the_module_can_be_read_through_the_port(run, read):
    body = f"""
        def read_port(port):
            {read}
        def read_byte(rs):
            halves = []
            for _ in range(2):
                send([0xFA | rs, 0xFE | rs])
                halves.append(read_port(0xFE | rs) >> 4)
                send([0xFA | rs])
            return halves[0] << 4 | halves[1]
        start(send)
        send(HI + strobes([8, 1]))
        print(read_byte(1), read_byte(0))
        send(strobes([0, 1]))
        print(read_byte(0) >> 7, hex(read_port(0xFA)))
    """
    outcome = run(PORT_BYTES, SMBUS, body)
    assert outcome.printed.split()[:4] == [str(ord("i")), "2", "1", "0xf2"]
    assert outcome.report["reads"][:2] == [ord("i"), 2]
    assert outcome.rules == set()


def test_the_port_wakes_with_every_pin_high(run):
    # With E, R/W and RS high the module drives its data register, a space, onto P4-7.
    # The base of the light's transistor holds P3 low.
    assert run(SMBUS, "print(hex(bus.read_byte(0x27)))").printed.startswith("0x27\n")


def test_a_zero_on_the_port_fights_a_read(run):
    outcome = run(PORT_BYTES, SMBUS, "start(send); send([*HI, 0x0A, 0x0E, 0x0A])")
    assert (outcome.status, "contention" in outcome.rules) == (1, True)


def test_the_backlight_follows_p3(run_with_lcd):
    assert run_with_lcd("").report["backlight"]
    assert not run_with_lcd("lcd.backlight_enabled = False").report["backlight"]


def test_the_mjkdz_wiring(run):
    body = """
        def rewired(data):
            send(b >> 4 | (b & 1) << 6 | (b & 2) << 4 | (b & 4) << 2 | (~b & 8) << 4 for b in data)
        start(rewired)
        rewired(HI)
    """
    outcome = run(PORT_BYTES, SMBUS, body, options="--backpack mjkdz")
    assert (outcome.text[0], outcome.report["backlight"]) == ("Hi", True)
    assert run(PORT_BYTES, SMBUS, body, options="--backpack usual").text[0] != "Hi"
    unaided = run(PORT_BYTES, SMBUS, body)
    assert (unaided.text[0], "--backpack mjkdz" in unaided.printed) == ("Hi", True)


def test_another_address_than_the_one_given_fails_as_on_a_pi_and_the_cure_is_named(run):
    outcome = run(SMBUS, "bus.write_byte(0x3F, 0)", options="--address 0x27")
    assert outcome.status == 2
    assert "OSError: [Errno 121] Remote I/O error" in outcome.printed
    assert "without --address" in outcome.printed


def test_scans_find_the_backpack_alone(run):
    body = """
        import board, busio
        print(busio.I2C(board.SCL, board.SDA).scan())
        for address in range(3, 120):
            try:
                bus.write_quick(address)
                print(address)
            except OSError as error:
                assert error.errno == 121
    """
    outcome = run(SMBUS, body, options="--address 3a")
    assert (outcome.status, outcome.printed.partition("note")[0]) == (0, "[58]\n58\n")


@pytest.mark.parametrize(
    ("call", "error"),
    [
        ("bus.write_i2c_block_data(0x27, 0, [0] * 33)", "ValueError: Data length cannot exceed 32"),
        ("bus.write_byte(0x127, 0)", "OSError: [Errno 22]"),
        ("import smbus; smbus.SMBus().read_byte(0x27)", "OSError: [Errno 9]"),
    ],
)
def test_misuse_is_refused_as_on_a_pi(run, call, error):
    assert error in run(SMBUS, call).printed
