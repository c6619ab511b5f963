"""Scores of a copy against its original. Each is a distance, whose logarithm is nearly straight."""

import io
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from imageio_ffmpeg import get_ffmpeg_exe
from numpy.typing import NDArray
from ssimulacra2 import compute_ssimulacra2

from bench.peers import Pixels, save

NAMES = ("SSIMULACRA 2", "Butteraugli", "MS-SSIM")


def ssimulacra2(original: Pixels, copy: Pixels) -> float:
    """Return the score: 50 is medium quality, 70 high, and 90 all but flawless."""
    return float(compute_ssimulacra2(*(io.BytesIO(save(a, "PPM")) for a in (original, copy))))


def log_distances(original: Pixels, copy: Pixels) -> NDArray[np.float64]:
    """Return those of NAMES: Butteraugli's 3-norm by libjxl, and luma's MS-SSIM by libvmaf."""
    with tempfile.TemporaryDirectory() as folder:
        for name, pixels in (("a.ppm", original), ("b.ppm", copy)):
            Path(folder, name).write_bytes(save(pixels, "PPM"))

        def run(program: str, arguments: str) -> bytes:
            command = [program, *arguments.split()]
            return subprocess.check_output(command, cwd=folder, stderr=subprocess.DEVNULL)

        butteraugli = float(run("butteraugli_main", "a.ppm b.ppm --pnorm 3").split()[-1])
        vmaf = "libvmaf=model=:feature=name=float_ms_ssim:log_fmt=json:log_path=log"
        graph = f"[0]format=yuv444p[b];[1]format=yuv444p[a];[b][a]{vmaf}"
        run(get_ffmpeg_exe(), f"-nostdin -i b.ppm -i a.ppm -lavfi {graph} -f null -")
        (frame,) = json.loads(Path(folder, "log").read_text())["frames"]
    ms_ssim = frame["metrics"]["float_ms_ssim"]
    return np.log([100 - ssimulacra2(original, copy), butteraugli, 1 - ms_ssim])
