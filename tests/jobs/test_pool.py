import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from mrcpsp.jobs import Pool
from tests.jobs import tasks

PATIENCE = 60


@pytest.fixture(scope="module")
def pool():
    pool = Pool(cores=2, seconds_to_stop=PATIENCE, seconds_unwanted=0)
    yield pool
    pool.close()


def finished(job):
    assert job.wait(PATIENCE)
    return job


def first_update(job):
    deadline = time.monotonic() + PATIENCE
    while not job.updates and not job.done and time.monotonic() < deadline:
        time.sleep(0.01)
    return job.updates[0]


def test_updates_arrive_in_order_and_the_worker_is_used_again(pool):
    first = finished(pool.start(tasks.count, 3))
    second = finished(pool.start(tasks.count, 0))
    assert (first.updates, first.latest, first.error) == ([0, 1, 2], 2, None)
    assert second.result == first.result is not None


def test_standard_input_is_not_the_pipe_on_which_the_worker_waits(pool):
    assert finished(pool.start(tasks.read_standard_input)).result == b""


def test_a_job_that_nobody_wants_stops(pool):
    job = finished(pool.start(tasks.wait_for_stop, wanted=lambda: False))
    assert job.stopped
    assert job.result == "best so far"


def test_jobs_share_the_cores_queue_when_there_are_too_many_and_stop_with_their_best(pool):
    first = pool.start(tasks.wait_for_stop, owner="Ann")
    first_process, first_share = first_update(first)
    second = pool.start(tasks.wait_for_stop, owner="Ben")
    second_process, second_share = first_update(second)
    assert first_process != second_process
    assert (first_share, second_share) == (2, 1)

    given_up, patient = pool.start(tasks.count, 1), pool.start(tasks.count, 1)
    closed_tab = pool.start(tasks.count, 1, wanted=lambda: False)
    assert patient.ahead == 1
    given_up.stop()
    assert finished(given_up).updates == finished(closed_tab).updates == []
    assert (patient.queued, patient.ahead, patient.seconds) == (True, 0, 0)
    first.stop()
    assert finished(patient).updates == [0]
    assert not second.done
    second.stop()
    assert finished(first).result == finished(second).result == "best so far"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists a process's threads, each with its priority")
def test_every_thread_of_a_worker_gives_way_to_the_server(pool):
    worker = finished(pool.start(tasks.count, 0)).result
    threads = [int(path.name) for path in Path(f"/proc/{worker}/task").iterdir()]
    assert {os.getpriority(os.PRIO_PROCESS, thread) for thread in threads} == {min(os.nice(0) + 5, 19)}


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ("crash", "ended unexpectedly"),
        ("memory", "ran out of memory."),
        ("input", "crane: is odd"),
        ("bug", "KeyError"),
    ],
)
def test_a_fault_is_a_message_and_keeps_the_updates(pool, how, message):
    job = finished(pool.start(tasks.fail, how))
    assert message in job.error
    assert (job.result, job.updates) == (None, ["before the fault"])


def test_a_job_that_ignores_stop_is_ended():
    job = Pool(seconds_to_stop=0).start(tasks.ignore_stop)
    first_update(job)
    job.stop()
    assert (finished(job).result, job.error, job.updates) == (None, None, ["started"])


def test_a_busy_worker_ends_when_its_server_is_killed():
    script = """
import time
from mrcpsp.jobs import Pool
from tests.jobs import tasks
job = Pool().start(tasks.ignore_stop)
while not job.updates and not job.done:
    time.sleep(0.01)
print(job.latest, flush=True)
job.wait()
"""
    root, pipe = Path(__file__).parents[2], subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", script], cwd=root, stdout=pipe, stderr=pipe, text=True) as server:
        assert server.stdout.readline() == "started\n"
        server.kill()
        # The worker shares the server's standard error, so that pipe closes only once both have ended.
        assert server.communicate(timeout=PATIENCE / 2) == ("", "")
