"""Tells a database that is out of reach, which waiting may cure, from a fault in a query."""

from django.db import InterfaceError, OperationalError

# SQLSTATE: a failed connection, too many of them, and a server that is stopping or starting.
_UNREACHABLE = ("08", "53300", "57P")


def is_database_outage(error: BaseException | None) -> bool:
    if not isinstance(error, OperationalError | InterfaceError):
        return False
    # There is no state where the server never answered.
    state: str | None = getattr(error.__cause__, "sqlstate", None)
    return state is None or state.startswith(_UNREACHABLE)
