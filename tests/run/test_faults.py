"""Whatever goes wrong, the earlier result stays whole and the next run works."""

import os
import signal
import socket
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

import dijkvak
from dijkvak.run.assessing.work import work
from dijkvak.run.pipeline import run_project
from dijkvak.run.recording.claim import claimed
from dijkvak.run.spreading import cache
from hrds import write_hrd
from subsoil.sounded import CHANNEL, THICK, sounded_dike
from support import dijkvak_command, make_project

posix = pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    extra = "[profiles]\nspacing = 100\noutside = 60\ninside = 60\n"
    return make_project(
        folder,
        length=16_000.0,
        covers=(1.0, 15.0, 2.0),
        cell=2.0,
        half_width=70.0,
        tile=1000.0,
        extra=extra,
    )


@pytest.fixture(scope="module")
def expected(project):
    return dijkvak.read_results(dijkvak.run_project(project))


@pytest.fixture
def output(project, expected, tmp_path):
    """A copy of an earlier result."""
    path = tmp_path / "out.gpkg"
    path.write_bytes(project.with_name("results.gpkg").read_bytes())
    return path


def assert_same(path, expected):
    layers = dijkvak.read_results(path)
    for name in expected.keys() - {"run_info"}:
        pd.testing.assert_frame_equal(
            layers[name].drop(columns="geometry", errors="ignore"),
            expected[name].drop(columns="geometry", errors="ignore"),
        )


def heed_ctrl_c():
    """A shell's background job inherits that it is ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def workers_of(run):
    """On Windows a virtual environment puts a launcher in between."""
    try:
        children = psutil.Process(run.pid).children(recursive=True)
        return [child for child in children if "spawn_main" in " ".join(child.cmdline())]
    except psutil.Error:  # one is only just starting
        return []


def started(project, output):
    """A run on two workers, once those have started."""
    command = [sys.executable, "-m", "dijkvak", "run", project, "-o", output, "--jobs", "2"]
    run = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        text=True,
        preexec_fn=None if os.name == "nt" else heed_ctrl_c,
    )
    while len(workers := workers_of(run)) < 2:
        assert run.poll() is None
        time.sleep(0.01)
    return run, workers


def count_work(monkeypatch):
    done = []
    monkeypatch.setattr(
        "dijkvak.run.spreading.workers.work", lambda stretch: done.append(stretch) or work(stretch)
    )
    return done


def test_two_workers_give_the_same_rows(project, expected, tmp_path):
    assert_same(dijkvak.run_project(project, tmp_path / "two.gpkg", jobs=2), expected)


def test_an_interrupted_run_resumes(project, expected, output, monkeypatch):
    def interrupt(share, text):
        if share > 0.5:
            raise KeyboardInterrupt

    before, done = output.read_bytes(), count_work(monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        dijkvak.run_project(project, output, progress=interrupt)
    assert output.read_bytes() == before
    assert 0 < len(done) < 8
    assert_same(dijkvak.run_project(project, output), expected)
    assert len({stretch.start for stretch in done}) == len(done)


def test_a_damaged_cache_costs_only_time(project, expected, output):
    dijkvak.run_project(project, output)
    entries = sorted(cache.cache_folder(output).iterdir())
    for entry, damage in zip(
        entries, [b"", b"noise", entries[0].read_bytes(), None] * 9, strict=False
    ):
        entry.write_bytes(entry.read_bytes()[:-9] if damage is None else damage)
    assert_same(dijkvak.run_project(project, output), expected)


def test_changed_soil_recomputes_only_its_own_stretches(tmp_path, monkeypatch):
    project = make_project(
        tmp_path, length=5000.0, covers=(15.0,) * 5, cell=2.0, extra="[profiles]\nspacing = 100\n"
    )
    dijkvak.run_project(project)
    profiles = tmp_path / "profiles.csv"
    profiles.write_text(profiles.read_text().replace("S0,-15.0", "S0,-1.0"))
    done = count_work(monkeypatch)
    sections = dijkvak.read_results(dijkvak.run_project(project))["stph"]
    assert [stretch.start for stretch in done] == [0]
    assert sections.length_m[sections.verdict == "fail"].sum() == pytest.approx(1000)


@posix
@pytest.mark.parametrize(("sent", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_run_leaves_no_worker_and_the_next_works(project, expected, output, sent, status):
    before = output.read_bytes()
    run, workers = started(project, output)
    run.send_signal(getattr(signal, sent))
    assert "Traceback" not in run.communicate(timeout=60)[1] or sent == "SIGKILL"
    # Python ends by the signal itself if that came during an import. A shell shows 130 for both.
    assert run.returncode in (status, -getattr(signal, sent))
    assert all(w.status() == psutil.STATUS_ZOMBIE for w in psutil.wait_procs(workers, 5)[1])
    assert output.read_bytes() == before
    assert_same(dijkvak.run_project(project, output), expected)
    assert not list(output.parent.glob(".*.part*"))


def test_a_worker_that_dies_is_retried(project, expected, output):
    run, workers = started(project, output)
    workers[0].kill()
    run.communicate(timeout=180)
    assert run.returncode == 0
    assert_same(output, expected)


def test_a_second_run_on_one_output_is_refused(project, output):
    with claimed(output):
        second = dijkvak_command("run", project, "-o", output)
    assert second.returncode == 2
    assert "another run" in second.stderr


def test_a_read_only_output_is_refused(project, output):
    before = output.read_bytes()
    output.chmod(0o444)
    with pytest.raises(dijkvak.InputError, match="read-only"):
        dijkvak.run_project(project, output)
    assert output.read_bytes() == before


@posix
def test_a_full_disk_is_named(project, output):
    import resource

    before = output.read_bytes()
    full = dijkvak_command(
        "run",
        project,
        "-o",
        output,
        "--jobs",
        1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000,) * 2),
    )
    assert full.returncode == 2
    assert "can't be written" in full.stderr
    assert output.read_bytes() == before
    assert not list(output.parent.glob(".*.part*"))


def test_a_result_that_is_open_elsewhere_stays_and_the_new_one_is_kept(project, expected, output):
    import sqlite3

    with sqlite3.connect(output) as editor:
        editor.execute("PRAGMA journal_mode = WAL")
        editor.execute("UPDATE run_info SET value = 'edited' WHERE key = 'language'")
    done = dijkvak_command("run", project, "-o", output)
    editor.close()
    assert "out-new1.gpkg" in done.stderr
    assert_same(output.with_name("out-new1.gpkg"), expected)


@pytest.mark.skipif(os.name != "nt", reason="only Windows refuses to replace an open file")
def test_a_result_that_windows_holds_open_stays(project, expected, output):
    with output.open("rb"):
        done = dijkvak_command("run", project, "-o", output)
    assert done.returncode == 2
    assert_same(output.with_name("out-new1.gpkg"), expected)


def test_a_damaged_tile_is_no_data_with_a_finding(tmp_path):
    project = make_project(tmp_path, length=1500.0, covers=(15.0,), cell=2.0, noise=0.02)
    tile = tmp_path / "terrain_150500_430500.tif"
    data = tile.read_bytes()
    tile.write_bytes(data[: len(data) // 2])
    layers = dijkvak.read_results(dijkvak.run_project(project))
    assert layers["findings"].message.str.contains(tile.name).any()
    verdicts = layers["stph_profiles"].set_index("chainage_m").verdict
    assert set(verdicts.loc[600:900]) == {"no_data"}
    assert set(verdicts.loc[100:350]) == {"pass"}


@pytest.fixture
def cluster():
    """The address of a scheduler, and its two workers."""
    from distributed import Client

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, *local, "--nthreads", "1", "--no-nanny"]
    commands = [[*dask, "scheduler", "--port", str(port), *local], worker, worker]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]
    try:
        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_rows_though_a_worker_dies(project, expected, cluster, tmp_path):
    address, workers = cluster

    def kill_a_worker(share, text):
        if share > 0.3:
            workers[1].kill()

    output = tmp_path / "cluster.gpkg"
    run_project(dijkvak.load_project(project), output, progress=kill_a_worker, scheduler=address)
    assert_same(output, expected)

    # In the same test, since starting a cluster takes longer than both runs.
    project = with_cpts_hrd_and_design(tmp_path / "more")
    expected = dijkvak.read_results(dijkvak.run_project(project))
    assert len(expected["local_layers"])
    assert len(expected["footprints"])
    assert set(expected["gekb_profiles"].load_method) == {"hrd"}
    assert expected["gekb_profiles"].probability.notna().all()
    run_project(dijkvak.load_project(project), tmp_path / "more.gpkg", scheduler=address)
    assert_same(tmp_path / "more.gpkg", expected)


def with_cpts_hrd_and_design(folder):
    """A dike of 100 m, with a berm on half of it."""
    cover = 'sod_quality = "closed"\ndike_type = "clay"\nsubsidence = 0.0\n'
    project = sounded_dike(
        folder,
        {0: THICK, 100: CHANNEL},
        length=100.0,
        spacing=50,
        mechanisms=("stph", "gekb"),
        defaults=f'{cover}[[attributes]]\npath = "berm.csv"',
    )
    (folder / "berm.csv").write_text(
        "start_m,end_m,added_berm_width,added_berm_level\n50,100,2,1\n"
    )
    write_hrd(folder, "coast", places={"A": (150_070, 430_160)})
    project.write_text(project.read_text().replace("loads.csv", "hrd.sqlite"))
    return project
