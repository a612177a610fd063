from hd44780_sim.adapters.grove import Grove
from tests.adapters.rig import write


def strobed(*content):
    return [
        levels & 0x1FF for _, levels, _ in write(Grove(), *content, address=0x3E) if levels >> 9
    ]


def test_a_control_byte_is_for_one_byte_or_for_the_rest():
    assert strobed(0x80, 0xC0, 0xC0, 0x41, 0x40, 0x80, 0x42) == [0xC0, 0x141, 0x180, 0x142]
    assert strobed(0x00, 0x0C, 0x06) == [0x0C, 0x06]


def test_a_function_set_cannot_leave_eight_bits():
    assert strobed(0x80, 0x28, 0x40, 0x28) == [0x38, 0x128]


def test_the_light_is_dark_until_it_is_woken_and_its_outputs_are_on():
    chip = Grove()
    write(chip, 0xA2, 30, 20, 200, address=0x62)
    write(chip, 0x08, 0xAA, address=0x62)
    assert chip.colour == (0, 0, 0)
    write(chip, 0x00, 0x00, address=0x62)
    assert chip.colour == (200, 20, 30)
    write(chip, 0x86, 0x80, 0x00, 0b110100, address=0x62)
    assert chip.colour == (100, 255, 0)


def test_the_light_of_version_5():
    chip = Grove()
    for register, value in (0x06, 200), (0x07, 20), (0x08, 30):
        write(chip, register, value, address=0x30)
    assert chip.colour == (0, 0, 0)
    write(chip, 0x04, 0x15, address=0x30)
    assert chip.colour == (200, 20, 30)
    write(chip, 0x04, 0x22, address=0x30)
    assert chip.colour == (200, 0, 30)
    write(chip, 0x00, 0x07, address=0x30)
    assert chip.colour == (0, 0, 0)


def colour_after(chip, address, *writes):
    for register, value in writes:
        write(chip, register, value, address=address)
    return chip.colour


def test_an_sn3193_with_one_light_leaves_it_the_modules_colour():
    chip = Grove()
    assert colour_after(chip, 0x6B, (0x00, 0x20), (0x04, 0x50)) == (0, 0, 0)
    assert colour_after(chip, 0x6B, (0x07, 0), (0x1D, 1)) is None
    assert colour_after(chip, 0x6B, (0x04, 0), (0x07, 0)) == (0, 0, 0)


def test_dfrobots_two_lights():
    chip = Grove()
    assert colour_after(chip, 0x6B, (6, 200), (5, 20), (4, 30), (7, 0xFF)) == (0, 0, 0)
    assert colour_after(chip, 0x6B, (0x00, 0x20)) == (200, 20, 30)
    assert colour_after(chip, 0x6B, (0x2F, 0), (0x00, 0x20)) == (0, 0, 0)
    assert colour_after(Grove(), 0x2D, (1, 200), (2, 20), (3, 30)) == (200, 20, 30)
