"""The recursion limit belongs to the whole process, so threads must not take it from one another."""

import sys
import threading

import pytest

from calliope_like.language.limits import STACK_FRAMES, deep_stack


@pytest.fixture(autouse=True)
def usual_limit():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    yield
    sys.setrecursionlimit(before)


def test_the_limit_stays_high_until_the_last_thread_is_done():
    has_entered, may_leave = threading.Event(), threading.Event()

    def other():
        with deep_stack():
            has_entered.set()
            may_leave.wait(60)

    thread = threading.Thread(target=other)
    with deep_stack():
        thread.start()
        has_entered.wait(60)
    while_other_works = sys.getrecursionlimit()
    may_leave.set()
    thread.join()
    assert (while_other_works, sys.getrecursionlimit()) == (STACK_FRAMES, 1000)


def test_a_limit_that_the_program_sets_meanwhile_is_kept():
    with deep_stack():
        sys.setrecursionlimit(20_000)
    with deep_stack():
        assert sys.getrecursionlimit() == 20_000
    assert sys.getrecursionlimit() == 20_000
