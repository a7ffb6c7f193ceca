"""Threads that wait for receivers, so that no Celery slot ever does.

The slots judge and post payments. A courier that dies with its process leaves only a lease.
"""

import logging
import threading

from django.db import connection
from django.utils import timezone

from notifications import queries
from notifications.queries import Lane
from notifications.services import sending

MOST_COURIERS = 8  # in one process; each has a database connection while it runs

logger = logging.getLogger(__name__)
_busy: set[Lane] = set()
_guard = threading.Lock()


def dispatch() -> list[threading.Thread]:
    """Start a courier for each lane that has work and none yet, and return without waiting."""
    started = []
    for lane in queries.lanes_due(timezone.now()):
        with _guard:
            if lane in _busy or len(_busy) >= MOST_COURIERS:
                continue
            courier = threading.Thread(target=_serve, args=[lane], name="courier", daemon=True)
            courier.start()
            _busy.add(lane)
        started.append(courier)
    return started


def _serve(lane: Lane) -> None:
    try:
        sending.send_lane(lane)
    except Exception:
        logger.exception("A courier failed. The next sweep takes up its work.")
    finally:
        with _guard:
            _busy.discard(lane)
        connection.close()
