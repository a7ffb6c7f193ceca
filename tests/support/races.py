import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from common.refusals import Refusal

PATIENCE_SECONDS = 60


def race(*runners):
    """Start all at once, each on a connection of its own. Returns their results or refusals."""
    start = threading.Barrier(len(runners))

    def run(runner):
        try:
            connection.ensure_connection()
            start.wait(PATIENCE_SECONDS)
            return runner()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(runners)) as pool:
        return list(pool.map(run, runners))


def refusal_codes(results):
    return [each.code for each in results if isinstance(each, Refusal)]
