"""`experiment`: its table, its store of runs, and its workers."""

import gzip
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pandas as pd
import pytest

import pcsrepro
from pcsrepro import InputError
from pcsrepro.analysis import experiments, salesman_runs, store, workers
from pcsrepro.paper.psa import psa

SMALL = {"runs": 2, "evaluations": 20_000, "jobs": 1}


def fronts(table):
    return [result.front for result in table["result"]]


@pytest.fixture
def solved(monkeypatch):
    """The seeds of the runs that were really made."""
    seeds, solve = [], salesman_runs.solve

    def noting_the_seed(instance, **options):
        seeds.append(options["seed"])
        return solve(instance, **options)

    monkeypatch.setattr(salesman_runs, "solve", noting_the_seed)
    return seeds


@pytest.mark.slow
def test_the_table_is_tidy_and_the_same_however_it_is_spread():
    one, two = (
        pcsrepro.experiment(["burma14", "att48"], ["psa", "pcs"], **SMALL | {"jobs": j})
        for j in (1, 2)
    )
    assert not one.duplicated(["instance", "method", "seed"]).any() and len(one) == 8
    assert fronts(one) == fronts(two)
    assert fronts(one)[-1] == pcsrepro.solve("att48", "pcs", evaluations=20_000, seed=1).front


@pytest.mark.slow
def test_without_a_known_front_the_reference_is_the_best_of_all_runs():
    table = pcsrepro.experiment(pcsrepro.load("att48", prizes="gen3"), ["psa", "pcs+"], **SMALL)
    reference = table["reference"].iloc[0]
    assert reference.label == "best-found front" and not reference.exact
    assert reference == pcsrepro.Front(tour for front in fronts(table) for tour in front)


@pytest.mark.slow
def test_an_interrupted_experiment_resumes_and_redoes_a_half_written_file(
    tmp_path, solved, monkeypatch
):
    options, write = SMALL | {"runs": 4, "store": tmp_path}, store.write_document

    def die_after_two(path, document):
        write(path, document)
        if len(list(tmp_path.iterdir())) == 2:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(store, "write_document", die_after_two)
        pcsrepro.experiment("burma14", "pcs", **options)
    first = min(tmp_path.iterdir())
    first.write_bytes(first.read_bytes()[:-20])
    solved.clear()
    resumed = pcsrepro.experiment("burma14", "pcs", **options)
    assert solved == [0, 2, 3]
    assert fronts(resumed) == fronts(
        pcsrepro.experiment("burma14", "pcs", **options | {"store": None})
    )


def test_a_run_cut_short_is_not_stored(tmp_path):
    def impatient(run):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pcsrepro.experiment("burma14", {"x": impatient}, store=tmp_path, **SMALL)
    assert not list(tmp_path.iterdir())


def test_timed_runs_get_a_core_each(monkeypatch, caplog):
    asked = []

    def perform_here(tasks, jobs, scheduler):
        asked.append(jobs)
        return map(workers.perform, tasks)

    monkeypatch.setattr(experiments, "cpu_count", lambda: 3)
    monkeypatch.setattr(experiments, "perform_all", perform_here)
    for budget in ({"evaluations": 99}, {"seconds": 0.001}):
        pcsrepro.experiment("figure3", "psa", runs=1, jobs=14, **budget)
    assert asked == [14, 3]
    assert caplog.text.count("making 3 at a time") == 1


def test_no_more_processes_start_than_two_a_core(monkeypatch):
    monkeypatch.setattr(workers, "cpu_count", lambda: 3)
    pools = [workers.local_pool(jobs, is_users_code=False) for jobs in (2, 5000)]
    assert [pool.n_jobs for pool in pools] == [2, 6]


@pytest.mark.parametrize(("budget", "stored"), [({"seconds": 0.1}, 0), ({"evaluations": 9}, 1)])
def test_a_timed_run_without_a_whole_core_is_not_stored(
    tmp_path, caplog, monkeypatch, budget, stored
):
    monkeypatch.setattr(time, "thread_time", lambda: time.perf_counter() / 7)
    assert len(pcsrepro.experiment("figure3", "psa", runs=1, jobs=1, store=tmp_path, **budget)) == 1
    assert len(list(tmp_path.iterdir())) == stored
    assert ("less than three quarters of a core" in caplog.text) == (not stored)


def test_the_threads_of_a_proof_count_as_the_runs_own(caplog, monkeypatch):
    """Branch-and-cut works in other threads, while the thread that called it waits."""
    monkeypatch.setattr(time, "thread_time", lambda: 0)
    monkeypatch.setattr(time, "process_time", time.perf_counter)
    variant = {"proof": {"method": "exact", "solver": "highs"}}
    pcsrepro.experiment("burma14", variant, runs=1, jobs=1, seconds=0.3)
    assert "three quarters" not in caplog.text


CELL = """
SHARE = {share}
def helper(run, centre):
    return run.evaluate(centre.tour[: {keep}])
class Shaker:
    def __call__(self, run, centre):
        return helper(run, centre) if run.rng.random() < SHARE + {extra} else centre
"""


@pytest.mark.slow
def test_a_stored_run_is_reused_only_while_nothing_has_changed(tmp_path, solved, monkeypatch):
    def is_solved(instance="burma14", budget=5000, cell=None, **settings):
        if cell:
            exec(
                CELL.format(**{"share": 0.5, "keep": 2, "extra": 0} | cell),
                namespace := {"__name__": "__main__"},
            )
            settings["perturbation"] = namespace["Shaker"]()
        solved.clear()
        pcsrepro.experiment(
            instance, {"v": settings}, runs=1, evaluations=budget, jobs=1, store=tmp_path
        )
        return bool(solved)

    assert is_solved() and not is_solved() and not is_solved(volume_limit=15)
    assert is_solved(volume_limit=14) and is_solved(budget=5001)
    assert is_solved(pcsrepro.load("burma14", prizes="ones"))
    assert is_solved(cell={"keep": 2}) and not is_solved(cell={"keep": 2})
    assert all(is_solved(cell=change) for change in ({"keep": 3}, {"share": 0.6}, {"extra": 1}))
    monkeypatch.setattr(salesman_runs, "source_hash", lambda: "edited")
    assert is_solved()
    assert len(pcsrepro.stored_runs(tmp_path, evaluations=5001)) == 1


def test_a_stored_run_holds_its_circumstances_and_reads_back(tmp_path):
    made = pcsrepro.experiment("burma14", ["psa", "pcs"], store=tmp_path, trace=True, **SMALL)
    read = pcsrepro.stored_runs(tmp_path)
    pd.testing.assert_frame_equal(made.drop(columns="result"), read.drop(columns="result"))
    assert np.array_equal(read["result"][0].trace.snapshots[-1].front, fronts(made)[0].points)
    path = min(tmp_path.iterdir())
    assert pcsrepro.Front.load(path) == fronts(made)[1]
    for word in (b'"numba":', b'"machine":', b'"cooling":0.95', b'"seed":0'):
        assert word in gzip.decompress(path.read_bytes())


@pytest.mark.parametrize("methods", [[], [partial(psa), partial(psa)], {1: "psa", "1": "pcs"}])
def test_no_method_is_dropped_for_having_anothers_label(methods):
    with pytest.raises(InputError, match="one or more methods with different labels"):
        pcsrepro.experiment("burma14", methods, **SMALL)


def test_a_method_that_is_listed_twice_is_run_once():
    assert pcsrepro.experiment("burma14", ["psa", "psa"], **SMALL)["seed"].tolist() == [0, 1]


def test_a_bad_variant_fails_before_any_run(solved):
    with pytest.raises(InputError, match="hot: cooling must be"):
        pcsrepro.experiment("burma14", {"fine": "psa", "hot": {"cooling": 2}}, **SMALL)
    assert not solved


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_fronts(tmp_path, monkeypatch):
    from distributed import Client, LocalCluster

    def rule(cost_change, prize_change, cost_weight, prize_weight, temperature):
        return np.exp(-abs(cost_change) / temperature)

    arguments = (pcsrepro.load("att48", prizes="gen2"), {"psa": "psa", "own": {"acceptance": rule}})
    options = {"runs": 4, "evaluations": 1_000_000}
    local = pcsrepro.experiment(*arguments, **options, jobs=1)
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        (elsewhere := tmp_path / "workers").mkdir()
        processes = [
            subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL) for _ in "ab"
        ]
        write, survivors = store.write_document, []

        def write_then_kill(path, document):
            write(path, document)
            processes[0].kill()
            time.sleep(0.2)
            survivors.append(len(client.nthreads()))

        try:
            client.wait_for_workers(2, timeout=120)
            monkeypatch.setattr(store, "write_document", write_then_kill)
            remote = pcsrepro.experiment(
                *arguments, **options, scheduler=cluster.scheduler_address, store=tmp_path / "runs"
            )
        finally:
            for process in processes:
                process.kill()
                process.wait()
    assert (len(survivors), survivors[-1]) == (8, 1)
    assert fronts(remote) == fronts(local)
    assert not list(elsewhere.glob("**/*.gz"))
