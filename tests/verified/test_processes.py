import os
import select

from certroute.verified.processes import run


def test_a_family_is_stopped_with_its_children(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as reader:
        script = f"exec 3>{pipe}; sleep 600 & echo >&3"
        assert run(["sh", "-c", script], family=True).code == 0
        assert reader.read(1) == b"\n"
        select.select([reader], [], [], 60)
        assert reader.read(1) == b""  # the end of the pipe: no child holds it open
