"""What a notice must hold to be worth sending."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from authorizations.rules.authority import Signer, SigningRole, Tier, can_fill
from common.money import check_amount
from common.phrases import Labelled
from common.phrases import translatable as _
from common.refusals import bad_input
from funds.rules.vocabulary import SIGNED_KINDS

MOST_SIGNATORIES = 30
MOST_TIERS = 6
MOST_PLACES_OF_A_ROLE = 3
MOST_CONTACTS = 10
ADDRESS_LIMIT = 254

SIGNATORY_COUNT = bad_input("invalid_signatories", _("Name from 2 to %(limit)s signatories."))
NAMED_TWICE = bad_input("invalid_signatories/twice", _("%(person)s is named twice."))
NO_POWERS = bad_input(
    "invalid_signatories/powers", _("Give %(person)s at least one role and one kind of payment.")
)
TIER_COUNT = bad_input("invalid_tiers", _("Give from 1 to %(limit)s amount tiers."))
TIER_ORDER = bad_input(
    "invalid_tiers/order",
    _("Each tier's ceiling must be above the one before, and only the last may have none."),
)
TIER_PLACES = bad_input(
    "invalid_tiers/places",
    _("Tier %(tier)s needs a maker and at least one other person, and at most 3 of any role."),
)
TIER_UNFILLABLE = bad_input(
    "invalid_tiers/unfillable",
    _("The signatories named cannot fill tier %(tier)s with different people."),
)
BAD_PHONES = bad_input(
    "invalid_phone",
    _("Give 1 to 10 phone numbers, each of 5 to 30 digits, spaces, hyphens, brackets or a plus."),
)
BAD_EMAILS = bad_input("invalid_email", _("Give at most 10 valid e-mail addresses."))
ENDS_TOO_SOON = bad_input("invalid_end", _("The notice would end before it takes effect."))


class NoticeState(Labelled):
    PREPARED = "prepared", _("Awaiting sending")
    SENT = "sent", _("Awaiting call-back")
    CALLED_BACK = "called_back", _("Awaiting approval")
    CONFIRMED = "confirmed", _("Confirmed")
    DECLINED = "declined", _("Declined")
    WITHDRAWN = "withdrawn", _("Withdrawn")


UNDECIDED = (NoticeState.PREPARED, NoticeState.SENT, NoticeState.CALLED_BACK)
WITH_CUSTODIAN = (NoticeState.SENT, NoticeState.CALLED_BACK)
ABANDONED = (NoticeState.DECLINED, NoticeState.WITHDRAWN)


def check_signers(signers: Sequence[Signer]) -> None:
    if not 2 <= len(signers) <= MOST_SIGNATORIES:
        raise SIGNATORY_COUNT(field="signatories", limit=MOST_SIGNATORIES)
    seen = set()
    for signer in signers:
        if signer.user_id in seen:
            raise NAMED_TWICE(field="signatories", person=signer.name)
        if not signer.roles or not set(signer.kinds) & set(SIGNED_KINDS):
            raise NO_POWERS(field="signatories", person=signer.name)
        if signer.limit is not None:
            check_amount(signer.limit)
        seen.add(signer.user_id)


def check_tiers(tiers: Sequence[Tier], signers: Sequence[Signer]) -> None:
    if not 1 <= len(tiers) <= MOST_TIERS:
        raise TIER_COUNT(field="tiers", limit=MOST_TIERS)
    floor = None
    for number, tier in enumerate(tiers, start=1):
        open_too_early = tier.up_to is None and number < len(tiers)
        if open_too_early or (tier.up_to is not None and check_amount(tier.up_to) <= (floor or 0)):
            raise TIER_ORDER(field="tiers")
        counts = (tier.makers, tier.checkers, tier.approvers)
        in_range = all(0 <= count <= MOST_PLACES_OF_A_ROLE for count in counts)
        if not in_range or not tier.makers or sum(counts) < 2:
            raise TIER_PLACES(field="tiers", tier=number)
        able = [s for s in signers if s.limit is None or s.limit > (floor or 0)]
        people = {role: {s.user_id for s in able if role in s.roles} for role in SigningRole}
        if not can_fill(Counter(tier.places), people):
            raise TIER_UNFILLABLE(field="tiers", tier=number)
        floor = tier.up_to


def check_contacts(phones: Sequence[str], emails: Sequence[str]) -> None:
    phones_valid = all(
        re.fullmatch(r"[0-9+() -]{5,30}", phone) and len(digits_of(phone)) >= 5 for phone in phones
    )
    if not 1 <= len(phones) <= MOST_CONTACTS or not phones_valid:
        raise BAD_PHONES(field="phones")
    pattern = r"[\w.+-]{1,64}@[\w-]{1,63}(\.[\w-]{1,30}){1,4}"
    if len(emails) > MOST_CONTACTS or not all(re.fullmatch(pattern, e) for e in emails):
        raise BAD_EMAILS(field="emails")


def check_end(ends_at: datetime | None, starts_at: datetime) -> None:
    if ends_at is not None and ends_at <= starts_at:
        raise ENDS_TOO_SOON(field="ends_at")


def digits_of(phone: str) -> str:
    return re.sub(r"[^0-9]", "", phone)


def is_authorized_contact(address: str, phones: Sequence[str], emails: Sequence[str] = ()) -> bool:
    if "@" in address:
        return address.lower() in {email.lower() for email in emails}
    return digits_of(address) in {digits_of(phone) for phone in phones}
