"""Whatever a parser does to its process, the server gets a refusal and goes on."""

import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from dashboard.data.reader import read
from dashboard.data.reading import AmbiguityError
from dashboard.errors import ExhaustedError, InputError
from dashboard.jobs.sandbox import Sandbox

TABLE = b"Year,Sales\n2021,1\n2022,2\n2023,4\n"
linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")


@pytest.fixture(scope="module")
def sandbox():
    return Sandbox(megabytes=1024, seconds=3)


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (os.abort, "more memory"),
        pytest.param(partial(bytearray, 2 << 30), "more memory", marks=linux),
        (partial(time.sleep, 600), "longer than the 3 seconds"),
    ],
    ids=["aborts", "greedy", "endless"],
)
def test_the_next_file_is_read_after_one_that_ends_its_process(sandbox, work, cause):
    with pytest.raises(ExhaustedError, match=cause):
        sandbox.run(work)
    assert sandbox.run(partial(read, TABLE, "sales.csv")).series[0].values.tolist() == [1, 2, 4]


def test_a_fault_of_the_readers_own_is_a_refusal(sandbox):
    with pytest.raises(InputError, match="could not be read"):
        sandbox.run(partial(divmod, 1, 0))


def test_a_question_comes_back_with_its_choices(sandbox):
    with pytest.raises(AmbiguityError) as asked:
        sandbox.run(partial(read, b"Day,v\n01/01/2024,1\n02/02/2024,2\n01/02/2024,3\n02/01/2024,3\n", "days.csv"))
    assert (asked.value.option, set(asked.value.choices)) == ("date_order", {"dmy", "mdy"})


def test_one_process_serves_small_files_and_is_replaced_if_it_dies_meanwhile(sandbox):
    first = sandbox.run(os.getpid)
    assert sandbox.run(os.getpid) == first != os.getpid()
    os.kill(first, signal.SIGKILL)
    assert sandbox.run(os.getpid) != first


@linux
def test_a_small_file_does_not_wait_for_a_slow_one(tmp_path):
    sandbox = Sandbox(megabytes=1024, seconds=120)
    os.mkfifo(pipe := tmp_path / "slow")
    with ThreadPoolExecutor() as threads:
        slow = threads.submit(sandbox.run, pipe.read_text)
        with pipe.open("w") as writing:  # it opens once the other process is reading
            assert len(sandbox.run(partial(read, TABLE, "sales.csv")).series) == 1
            writing.write("done")
    assert slow.result() == "done"
