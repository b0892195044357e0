"""Real processes, on real MPI ranks, that are killed and resumed."""

import json
import os
import re
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from program import BUILD, DATA, PATIENCE, PROGRAM, answer, run, solve, words

ISLANDS = ("--islands", 4, "--population", 4, "--threads", 1)
SHORT = (*ISLANDS, "--generations", 12)
JOBS = {
    "lattice": ("lattice", DATA / "lattice-ems96", "--budget", "10%", "--update-frequency", 1),
    "loading": ("loading", DATA / "loading-30", "--method", "ga"),
    "capacity": ("capacity", DATA / "capacity-backend", "--teep-spread", 0.05, "--samples", 40),
    "grouping": ("grouping", DATA / "grouping-14", "--method", "ga", "--tradeoff"),
    # With no work for a proof, the search follows column generation.
    "similarity": (
        "similarity",
        DATA / "similarity-24",
        "--batch-size",
        5,
        "--tune",
        "pricing_work=0",
    ),
}
LONG = ("loading", DATA / "loading-30", "--method", "ccga", *ISLANDS, "--generations", 20_000)


def mpirun(ranks, program=PROGRAM):
    # Over shared memory, so that the machine's network does not matter.
    options = ("--allow-run-as-root", "--oversubscribe", "--quiet", "--mca", "btl", "self,vader")
    return ("mpirun", *options, "-n", ranks, program) if ranks else (program,)


@contextmanager
def started(*arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(words(*arguments), **pipes) as process:
        try:
            yield process
        finally:
            process.terminate()


def await_save(path, process):
    def stamp():
        return path.read_bytes() if path.exists() else None

    before, deadline = stamp(), time.monotonic() + PATIENCE
    while stamp() == before:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.001)


def pid_of_rank(launcher, rank):
    tasks = Path(f"/proc/{launcher.pid}/task").iterdir()
    for child in (pid for task in tasks for pid in (task / "children").read_text().split()):
        if f"OMPI_COMM_WORLD_RANK={rank}\0".encode() in Path(f"/proc/{child}/environ").read_bytes():
            return int(child)
    raise AssertionError(f"no rank {rank}")


def resume(job, ranks=None):
    done = run(*job, "--format", "json", program=mpirun(ranks))
    generation = int(re.search(r"resuming from .*, at generation (\d+)", done.stderr)[1])
    assert generation < 20_000
    return answer(json.loads(done.stdout))


@pytest.fixture(scope="module")
def left_alone():
    return answer(solve(*LONG))


@pytest.mark.parametrize("problem", JOBS)
def test_four_islands_agree_on_one_two_and_three_ranks(problem):
    expected = answer(solve(*JOBS[problem], *SHORT))
    assert expected["generations"] >= 5  # There was a migration.
    for ranks in (1, 2, 3):
        assert answer(solve(*JOBS[problem], *SHORT, program=mpirun(ranks))) == expected


def test_ranks_take_their_nodes_gpus_in_turn():
    simulated = BUILD / "tests" / "fabevo-ptx"
    if not simulated.exists():
        pytest.skip("built without CUDA")
    job = ("loading", DATA / "loading-30", "--method", "ccga", *SHORT)
    machine = {**os.environ, "FABEVO_PTX_DEVICES": "2", "FABEVO_PTX_COUNTERS": "1"}
    program = ("mpirun", "--tag-output", *mpirun(3, simulated)[1:])
    done = run(*job, "--backend", "cuda", "--format", "json", program=program, env=machine)
    used = re.findall(r",(\d)\]<stderr>:.*launches on device (\d)", done.stderr)
    assert sorted(used) == [("0", "0"), ("1", "1"), ("2", "0")]
    result = json.loads(re.sub(r"\[\d+,0\]<stdout>:", "", done.stdout))
    assert answer(result) == answer(solve(*job, "--backend", "cpu"))


def test_a_run_killed_again_and_again_ends_as_one_left_alone(left_alone, tmp_path):
    job = (*LONG, "--checkpoint", tmp_path / "state")
    for kill in range(12):
        # Saving after each generation, it is most often killed in the middle of a save.
        with started(PROGRAM, *job, "--checkpoint-every", 0) as process:
            await_save(tmp_path / "state", process)
            time.sleep(0.003 * kill)
            process.kill()
            assert process.wait() == -signal.SIGKILL
    assert resume((*job, "--backend", "reference")) == left_alone
    assert [path.name for path in tmp_path.iterdir()] == ["state"]


@pytest.mark.parametrize(("victim", "ranks_after"), [(2, 2), (0, None)])
def test_a_killed_rank_ends_the_job_which_resumes_on_other_ranks(
    left_alone, tmp_path, victim, ranks_after
):
    job = (*LONG, "--checkpoint", tmp_path / "state")
    with started(*mpirun(3), *job, "--checkpoint-every", 0) as launcher:
        for _ in range(8):
            await_save(tmp_path / "state", launcher)
        os.kill(pid_of_rank(launcher, victim), signal.SIGKILL)
        assert launcher.wait(PATIENCE) != 0
    assert resume(job, ranks_after) == left_alone


def test_a_signal_to_one_rank_saves_all_and_gives_the_best_so_far(left_alone, tmp_path):
    job = (*LONG, "--checkpoint", tmp_path / "state")
    with started(*mpirun(2), *job, "--checkpoint-every", 0, "--format", "json") as launcher:
        await_save(tmp_path / "state", launcher)
        os.kill(pid_of_rank(launcher, 1), signal.SIGTERM)
        out, _ = launcher.communicate(timeout=PATIENCE)
    assert launcher.returncode == 130
    assert json.loads(out)["status"] == "feasible"
    assert resume(job) == left_alone


def test_a_time_limit_ends_every_rank_and_only_the_first_writes(tmp_path):
    folders = [tmp_path / str(rank) for rank in range(3)]
    job = (*JOBS["grouping"], *ISLANDS, "--time-limit", 0.3, "--format", "json")
    done = run(*apart([(*job, "--out", folder) for folder in folders]), program=())
    assert json.loads(done.stdout)["status"] != "infeasible"
    assert list(tmp_path.iterdir()) == folders[:1]


def apart(jobs):
    """A command that gives each rank its own arguments."""
    line = [*mpirun(1), *jobs[0]]
    for job in jobs[1:]:
        line += [":", "-n", 1, PROGRAM, *job]
    return line


def test_bad_input_ends_every_rank_with_one_message(tmp_path):
    good = (*JOBS["loading"], *SHORT)
    (tmp_path / "state").write_text("something else")
    stale = tmp_path / "machines.csv"
    stale.write_text((DATA / "loading-30" / "machines.csv").read_text() + "spare,480,5\n")
    for jobs, message in [
        ([(*good, "--overtime", "maybe")] * 3, "--overtime: expected"),
        ([(*JOBS["loading"], "--island", 4)] * 3, "did you mean '--islands'"),
        ([(*good, "--checkpoint", tmp_path / "state")] * 3, "is not a checkpoint"),
        ([(*good, "--report", tmp_path / "no" / "page.html")] * 3, "cannot write"),
        ([good, good, (*good, "--parts", tmp_path / "gone.csv")], "rank 2: cannot read"),
        ([good, (*good, "--machines", stale), good], "rank 1 was given another machines table"),
    ]:
        done = run(*apart(jobs), program=(), code=2)
        assert done.stdout == ""
        assert len(done.stderr.splitlines()) == 1 and message in done.stderr


def test_signals_that_come_together_count_as_one(tmp_path):
    state = tmp_path / "state"
    job = ("loading", DATA / "loading-30", "--method", "ccga", "--generations", 2_000_000_000)
    with started(PROGRAM, *job, "--checkpoint", state, "--checkpoint-every", 0) as process:
        await_save(state, process)
        # A stopped process takes all that is pending at once, however busy the machine is.
        for number in (signal.SIGSTOP, signal.SIGINT, signal.SIGTERM, signal.SIGCONT):
            process.send_signal(number)
        out, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert out.startswith("COF")


def test_an_mpi_that_allows_no_threads_is_refused(tmp_path):
    # MPI's profiling interface lets a library stand in for one call.
    (tmp_path / "single.c").write_text("""
        #include <mpi.h>
        int MPI_Init_thread(int* count, char*** words, int wanted, int* provided) {
          int status = PMPI_Init_thread(count, words, wanted, provided);
          *provided = MPI_THREAD_SINGLE;
          return status;
        }""")
    run("-shared", "-fPIC", "single.c", "-o", "single.so", program=("mpicc",), cwd=tmp_path)
    program = (*mpirun(2, "env"), f"LD_PRELOAD={tmp_path}/single.so", PROGRAM)
    assert run(*LONG, program=program, code=2).stderr.count("MPI_THREAD_FUNNELED") == 1
