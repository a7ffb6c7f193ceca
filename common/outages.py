"""Tells a database that is out of reach, which waiting may cure, from a fault in a query."""

from django.db import InterfaceError, InternalError, OperationalError

# SQLSTATE: a connection that failed, was silent too long or is one too many, and a server that is
# stopping or starting.
_UNREACHABLE = ("08", "25P03", "53300", "57P")


def is_database_outage(error: BaseException | None) -> bool:
    if not isinstance(error, OperationalError | InterfaceError | InternalError):
        return False
    # There is no state where the server never answered.
    state: str | None = getattr(error.__cause__, "sqlstate", None)
    return state.startswith(_UNREACHABLE) if state else not isinstance(error, InternalError)
