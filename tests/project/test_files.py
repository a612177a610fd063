import pytest

from hd44780_sim.errors import InputError
from hd44780_sim.files import replacing, write_file


def test_a_failure_keeps_the_old_file_and_leaves_no_other(tmp_path):
    target = tmp_path / "display.png"
    write_file(target, b"good")
    with pytest.raises(KeyboardInterrupt), replacing(target) as draft:
        draft.write_bytes(b"ba")
        raise KeyboardInterrupt
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [
        ("display.png", b"good")
    ]


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write_file(tmp_path / "link", b"new")
    assert (tmp_path / "real").read_bytes() == b"new"


@pytest.mark.parametrize(("name", "cause"), [("no/such.png", "No such file"), (".", "a folder")])
def test_an_impossible_place_is_named(tmp_path, name, cause):
    with pytest.raises(InputError, match=f"cannot write {tmp_path}.*{cause}"):
        write_file(tmp_path / name, b"")
