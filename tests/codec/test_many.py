import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

import pyfic
from samples import picture, psnr, saved

IMAGES = [picture(90 - 10 * seed, 40, 3, seed=seed) for seed in range(6)]


def check_executor(executor, folder):
    Image.fromarray(IMAGES[0]).save(folder / "a.png")
    with (folder / "a.png").open("rb") as file:
        sources = [*IMAGES, folder / "a.png", file, Image.open(saved(IMAGES[1], "JPEG"))]
        results = list(pyfic.encode_many(sources, executor=executor, quality=60))
        assert results == [pyfic.encode(source, quality=60) for source in sources]
    (folder / "bad.png").write_text("no picture")
    for bad in (folder / "bad.png", np.zeros(3)):
        results = pyfic.encode_many([IMAGES[0], bad, IMAGES[1]], executor)
        assert next(results) == pyfic.encode(IMAGES[0])
        with pytest.raises(ValueError, match=r"in images\[1\]"):
            next(results)


def test_the_default_pool_threads_and_processes(tmp_path):
    check_executor(None, tmp_path)
    with ThreadPoolExecutor(3) as threads:
        check_executor(threads, tmp_path)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        check_executor(processes, tmp_path)


def test_a_dask_cluster_encodes_and_writes_zarr(tmp_path):
    distributed = pytest.importorskip("distributed")
    zarr = pytest.importorskip("zarr")
    import dask.array

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        check_executor(client.get_executor(), tmp_path)
        assert list(pyfic.encode_many([picture()], client)) == [pyfic.encode(picture())]
        code = client.submit(pyfic.fit, picture(), partition=pyfic.Uniform(4), threads=1).result()
        assert code == pyfic.fit(picture(), partition=pyfic.Uniform(4))

        volume = np.stack([picture(50, 70, dtype=np.uint16, seed=seed) for seed in range(3)])
        stored = zarr.create_array(
            tmp_path / "a.zarr",
            shape=volume.shape,
            chunks=(2, 32, 32),
            dtype=volume.dtype,
            serializer={"name": "pyfic", "configuration": {"psnr": 45}},
            compressors=None,
        )
        dask.array.from_array(volume, chunks=stored.chunks).store(stored, lock=False)
        assert psnr(volume, dask.array.from_zarr(tmp_path / "a.zarr").compute(), 65535) >= 45


@pytest.mark.parametrize(("max_pending", "ahead"), [(None, 6), (2, 2)])
def test_an_endless_source_is_read_only_a_little_ahead(max_pending, ahead):
    taken = itertools.count()
    endless = (IMAGES[5] for _ in taken)
    with ThreadPoolExecutor(3) as pool:
        results = pyfic.encode_many(endless, pool, max_pending=max_pending)
        next(results)
        results.close()
    assert next(taken) == ahead


def test_a_source_may_reuse_its_buffer():
    def frames():
        buffer = np.empty((16, 16, 3), np.uint8)
        for level in range(0, 250, 25):
            buffer[:] = level
            yield buffer

    levels = [pyfic.decode(data).mean() for data in pyfic.encode_many(frames(), max_pending=20)]
    assert levels == pytest.approx(range(0, 250, 25), abs=3)


def test_each_worker_uses_one_thread(monkeypatch):
    encode, counts = pyfic._core.encode, []
    monkeypatch.setattr(
        pyfic._core,
        "encode",
        lambda *args, **named: counts.append(args[4]) or encode(*args, **named),
    )
    assert len(list(pyfic.encode_many(IMAGES[:2]))) == 2
    assert counts == [1, 1]


@pytest.mark.parametrize(
    ("images", "options", "name"),
    [
        ("a.png", {}, "images"),
        (IMAGES[0], {}, "one picture"),
        ([], {"quality": 200}, "quality"),
        ([], {"executor": 4}, "executor"),
        ([], {"max_pending": 0}, "max_pending"),
    ],
)
def test_wrong_arguments_are_refused_at_the_call(images, options, name):
    with pytest.raises((TypeError, ValueError), match=name):
        pyfic.encode_many(images, **options)
