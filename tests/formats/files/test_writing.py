"""Outputs are written whole or not at all."""

import os
from pathlib import Path

import pytest

from certroute import InputError
from certroute.formats.files.writing import certificate_bytes, check_outputs, write_atomically


def test_a_failed_write_keeps_the_old_file_and_leaves_no_litter(write, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="out: cannot be written: No space"):
        write_atomically(write("out", "old"), b"new")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out": "old"}


def test_a_link_and_the_permissions_survive(write):
    Path(write("real", "old")).chmod(0o600)
    Path("link").symlink_to("real")
    write_atomically("link", b"new")
    assert Path("link").is_symlink()
    assert (Path("real").read_text(), Path("real").stat().st_mode & 0o777) == ("new", 0o600)


def test_a_pipe_is_written_into(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"data")
    assert (os.read(reader, 9), pipe.is_fifo()) == (b"data", True)
    os.close(reader)


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_known_under_another_name(write, link):
    link(write("input", "x"), "alias")
    with pytest.raises(InputError, match="is an input"):
        check_outputs(["alias"], ["input"])


def test_a_certificate_that_the_checker_could_not_read_is_not_written(tmp_path):
    with pytest.raises(InputError, match="200 digits"):
        certificate_bytes(tmp_path / "c.json", {"bound": 10**200})
