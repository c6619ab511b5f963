"""What shows only in a real process: pipes, terminals, signals and a full disk."""

import io
import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pyfic

PYFIC = [sys.executable, "-m", "pyfic"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX terminals and limits")
pytestmark = pytest.mark.usefixtures("cli")


def test_pipes_carry_only_the_data():
    photo = Path("photo.png").read_bytes()
    encoded = subprocess.run([*PYFIC, "encode", "-", "--json"], input=photo, capture_output=True)
    assert encoded.stdout == pyfic.encode("photo.png")
    assert json.loads(encoded.stderr)["input_bytes"] == len(photo)
    decoded = subprocess.run([*PYFIC, "decode", "-"], input=encoded.stdout, capture_output=True)
    np.testing.assert_array_equal(
        Image.open(io.BytesIO(decoded.stdout)), pyfic.decode(encoded.stdout)
    )


@posix_only
def test_a_full_disk_leaves_the_old_file_whole():
    Path("photo.pyfic").write_text("precious")
    script = (
        "import resource, sys; from pyfic._cli import main; sys.dont_write_bytecode = True;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)); sys.exit(main())"
    )
    command = [sys.executable, "-c", script, "encode", "photo.png", "--force"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, len(result.stderr.splitlines())) == (1, 1)
    assert Path("photo.pyfic").read_text() == "precious"
    assert sorted(os.listdir()) == ["photo.png", "photo.pyfic"]


@posix_only
@pytest.mark.parametrize("inputs", [["a.bmp"], ["a.bmp", "b.bmp", "--jobs", "2"]], ids=len)
def test_long_work_shows_a_bar_and_stops_at_ctrl_c(inputs):
    import termios

    noise = np.random.default_rng(0).integers(0, 256, (2000, 2000, 3), np.uint8)
    for name in ("a.bmp", "b.bmp"):
        Image.fromarray(noise).save(name)
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    process = subprocess.Popen(
        [*PYFIC, "encode", "--effort", "9", "--threads", "1", *inputs],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # Background jobs ignore it.
    )
    try:
        shown = b""
        while b"%|" not in shown:
            assert select.select([screen], [], [], 60)[0], shown
            shown += os.read(screen, 1024)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    finally:
        process.kill()
        process.wait()
        os.close(screen)
        os.close(terminal)
    assert sorted(os.listdir()) == ["a.bmp", "b.bmp", "photo.png"]
