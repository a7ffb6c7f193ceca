"""A race with no luck in it: one step is stopped at a chosen statement while another starts."""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import count
from traceback import walk_stack

from django.db import connection

from common.refusals import Refusal
from tests.support.demo import wait_until
from tests.support.races import PATIENCE_SECONDS


def overlap(first, second, *, at_statement):
    """`first` goes on once `second` has ended or waits for one of its locks.

    Returns both results or refusals, or None if `first` has fewer statements, and so ran alone.
    """
    statements, rivals = count(), []

    def let_the_second_in(execute, *query):
        if next(statements) >= at_statement and not rivals and not _is_filling_a_cache():
            rivals.append(pool.submit(_on_its_own_connection, second))
            wait_until(lambda: rivals[0].done() or _blocks_somebody(), PATIENCE_SECONDS)
        return execute(*query)

    with ThreadPoolExecutor(1) as pool, connection.execute_wrapper(let_the_second_in):
        result = _outcome(first)
    return (result, rivals[0].result()) if rivals else None


def _is_filling_a_cache():
    """Python 3.11 has one lock for each `cached_property`, for which the rival would wait."""
    return any(frame.f_code is cached_property.__get__.__code__ for frame, _ in walk_stack(None))


def _blocks_somebody():
    # On the driver's own connection, so that the statement is not counted.
    query = (
        "SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
    )
    return connection.connection.execute(query).rowcount > 0


def _on_its_own_connection(step):
    try:
        return _outcome(step)
    finally:
        connection.close()


def _outcome(step):
    try:
        return step()
    except Refusal as refusal:
        return refusal
