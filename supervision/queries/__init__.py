from supervision.queries.payees import (
    Destination,
    get_payee,
    proposed_counts,
    proposed_payees,
    register_of,
    registered_destinations,
    search_register,
    visible_payees,
)

__all__ = [
    "Destination",
    "get_payee",
    "proposed_counts",
    "proposed_payees",
    "register_of",
    "registered_destinations",
    "search_register",
    "visible_payees",
]
