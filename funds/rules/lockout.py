"""How long a person must wait after wrong one-time codes in a row."""

from datetime import timedelta

TRIES = 5
FIRST_LOCK = timedelta(minutes=15)
LONGEST_LOCK = timedelta(hours=24)
_MOST_DOUBLINGS = 10


def wait_after(failures: int) -> timedelta:
    """Seconds for a slip of the finger; then a lock, which doubles with each further failure."""
    if failures < TRIES:
        return timedelta(seconds=2 ** (failures - 1) if failures else 0)
    return min(FIRST_LOCK * (1 << min(failures - TRIES, _MOST_DOUBLINGS)), LONGEST_LOCK)
