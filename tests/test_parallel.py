"""Spare threads change when work is done, and nothing else."""

import threading
import time

import pytest

from service import parallel
from service.parallel import in_parallel
from service.run import Run, checkpoint


@pytest.fixture(autouse=True, params=[1, 2, 5])
def cpus(request, monkeypatch):
    monkeypatch.setattr(parallel, "_spare", None)
    parallel.use_cpus(request.param)


def test_results_come_in_order_even_from_nested_work():
    def total(count):
        time.sleep(count % 3 / 1000)
        return sum(in_parallel(abs, range(count)))

    assert list(in_parallel(total, range(40))) == [sum(range(count)) for count in range(40)]


def test_the_first_failure_in_order_is_raised_and_no_work_outlives_it():
    running = set()

    def fail(item):
        running.add(item)
        time.sleep(0.02 if item % 2 else 0)
        running.remove(item)
        if item:
            raise ValueError(item)

    with pytest.raises(ValueError, match=r"^1$"):
        list(in_parallel(fail, range(20)))
    assert not running


def test_no_more_than_so_many_items_are_begun_ahead():
    begun = []
    for done, _ in enumerate(in_parallel(begun.append, range(30), at_once=2)):
        assert len(begun) <= done + 2
    assert sorted(begun) == list(range(30))


def test_stopping_the_run_ends_the_work_on_every_thread():
    def endless(_):
        while True:
            checkpoint()
            time.sleep(0.001)

    run = Run()
    with run.in_force():
        threading.Timer(0.02, run.stop, [TimeoutError()]).start()
        with pytest.raises(TimeoutError):
            list(in_parallel(endless, range(9)))
