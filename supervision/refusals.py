from common.phrases import translatable as _
from common.refusals import bad_input, conflict, forbidden
from supervision.rules.lists import MOST_AT_ONCE

HOW_MANY = bad_input("batch_size/lists", _("Give from 1 to %(limit)s at a time."))
ALREADY_ON_LIST = conflict(
    "already_exists/listing", _("This name is already on the list or awaiting confirmation.")
)
ALREADY_ENTERED = conflict(
    "already_exists/deposit", _("A deposit at this bank already has this reference.")
)
ALREADY_ASKED = conflict(
    "already_exists/consent", _("The same consent has already been asked for.")
)
NOT_YET_PLACED = bad_input(
    "invalid_date/placed",
    _("Enter only deposits that have been placed. A new one needs an instruction."),
)
DAY_PASSED = bad_input("date_in_past/consent", _("%(date)s has passed."))
NOT_RELATED = bad_input(
    "not_a_related_party", _("This name is not on the fund's list of related parties.")
)

FOR_THE_OTHER_SIDE = forbidden("wrong_side", _("This step is for the other side to take."))
WRONG_STATE = conflict(
    "wrong_state/correction",
    _("%(number)s is now: %(correction_state)s. This step is no longer open."),
)
CHANGED = conflict(
    "stale_revision", _("%(number)s has moved on since you opened it. Read it again.")
)
NOTHING_TO_REPORT = conflict(
    "nothing_to_report", _("Only an overdue or serious notice is reported to the regulator.")
)


def check_how_many(count: int) -> None:
    if not 1 <= count <= MOST_AT_ONCE:
        raise HOW_MANY(limit=MOST_AT_ONCE)
