from common.phrases import translatable as _
from common.refusals import bad_input, conflict

NO_STATEMENT = bad_input("statement_missing", _("This file holds no statement."))
TOO_MANY_STATEMENTS = bad_input(
    "statement_too_long", _("A file may hold at most %(limit)s statements. Split it.")
)
TOO_MANY_DAYS = bad_input(
    "statement_too_long/days", _("A statement may cover at most %(limit)s days. Split it.")
)
ACCOUNT_NOT_NAMED = bad_input(
    "statement_account/missing", _("The file names no account. Enter the account that it is for.")
)
UNKNOWN_ACCOUNT = bad_input(
    "statement_account", _("No fund has the cash account %(account)s. Nothing was imported.")
)
OTHER_ACCOUNT = bad_input(
    "statement_account/other", _("The file is for account %(account)s, not for %(chosen)s.")
)
IMPORTED_ELSEWHERE = conflict(
    "statement_account/elsewhere",
    _(
        "This same file has been imported for account %(account)s. Nothing was imported. "
        "If that was a mistake, withdraw it there first."
    ),
)
WRONG_CURRENCY = bad_input(
    "statement_currency", _("The statement is in %(currency)s, but the account is in renminbi.")
)
DATE_NOT_NAMED = bad_input(
    "statement_date/missing", _("The file has no line and no date. Enter the day that it is for.")
)
IN_THE_FUTURE = bad_input(
    "statement_date", _("The statement runs to %(date)s, which has not come yet.")
)
ODD_AMOUNT = bad_input(
    "statement_amount", _("%(value)s is too large or too precise for an amount in renminbi.")
)
CONTRADICTS = conflict(
    "statement_conflict",
    _(
        "This contradicts what is already known of %(date)s: %(count)s lines from "
        "%(opening_amount)s to %(closing_amount)s, against %(known_count)s lines from "
        "%(known_opening_amount)s to %(known_closing_amount)s. Nothing was imported. "
        "Ask the bank which is right."
    ),
)
OTHER_COUNTERPARTY = conflict(
    "statement_conflict/counterparty",
    _(
        "This contradicts what is already known of %(date)s: the line of %(amount)s names "
        "another counterparty account, %(account)s. Nothing was imported. "
        "Ask the bank which is right."
    ),
)
AMBIGUOUS = conflict(
    "statement_ambiguous",
    _(
        "The balance of %(opening_amount)s does not tell where this part of %(date)s belongs: its "
        "lines may be known already, or be new. Nothing was imported. Import the whole day in one "
        "statement, after withdrawing the earlier part if need be."
    ),
)
GAP = conflict(
    "statement_gap",
    _(
        "The balances do not follow on: %(earlier_date)s closes at %(closing_amount)s and "
        "%(date)s opens at %(opening_amount)s, a difference of %(amount)s. "
        "Import the missing statement first."
    ),
)
NOT_THE_LATEST = conflict(
    "wrong_state/later_statement",
    _("Later imports build on this one. Withdraw those first, the newest first."),
)
HAS_BOOKINGS = conflict(
    "wrong_state/booked_from_statement",
    _("Money has been entered or booked from this statement, so it cannot be withdrawn."),
)
ALREADY_DEBITED = conflict(
    "already_debited",
    _(
        "The statement of %(date)s shows %(amount)s debited for this payment, so it cannot be "
        "declared failed. Declare it paid. If the bank has reversed the debit, import that "
        "statement, and match the two lines by hand if need be."
    ),
)

NOT_A_BREAK = conflict(
    "wrong_state/not_a_break", _("This is not an open break. The page now shows how it stands.")
)
ALREADY_MATCHED = conflict(
    "wrong_state/matched", _("One of these has been matched meanwhile. Nothing was changed.")
)
NOT_MATCHED = conflict("wrong_state/unmatched", _("This is not matched with anything."))
BEING_BOOKED = conflict(
    "wrong_state/being_booked",
    _("This line has been entered and awaits a second operator. Approve or decline that first."),
)
BOOKED_FROM_LINE = conflict(
    "wrong_state/booked_from_line", _("The entry was booked from this line, so they stay matched.")
)
NOTHING_PROPOSED = conflict(
    "wrong_state/not_proposed", _("Nothing is proposed for this line, so nothing was entered.")
)
MATCH_SIZE = bad_input("invalid_match", _("A match joins from 2 to %(limit)s lines and entries."))
MATCH_ACCOUNTS = bad_input("invalid_match/accounts", _("A match stays within one cash account."))
MATCH_UNEQUAL = bad_input(
    "invalid_match/amounts",
    _(
        "The bank's side comes to %(bank_amount)s and the books' to %(book_amount)s, "
        "a difference of %(amount)s. They must be equal."
    ),
)
FIGURES_CHANGED = conflict(
    "stale_digest/day", _("The day has changed since you opened it. Check it again, then sign off.")
)
BREAKS_OPEN = conflict(
    "breaks_unresolved",
    _("Breaks unresolved on or before this day: %(count)s. Resolve them, then sign off."),
)
ALREADY_SIGNED_OFF = conflict(
    "wrong_state/signed_off", _("%(person)s has already signed off this day for your side.")
)
