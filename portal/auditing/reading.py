"""An event in words, for the auditor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from audit.models import Event
from common import wording
from funds.rules.terms import Terms
from funds.terms_wording import Group, describe
from instructions.rules.findings import Result

T = TypeVar("T")

# The figures that an event can hold beyond its sentence, in the order in which they are shown.
_PARTICULARS = {
    "kind": _("Kind of payment"),
    "amount": _("Amount"),
    "account": _("Cash account"),
    "payee_name": _("Payee name"),
    "payee_account": _("Payee account"),
    "payee_bank": _("Payee bank"),
    "payee_bank_code": _("CNAPS code"),
    "payment_date": _("Payment date"),
    "arrive_by": _("Arrival time"),
    "purpose": _("Purpose"),
    "remark": _("Remark"),
    "priority": _("Priority"),
    "counterparty": _("Counterparty or deposit bank"),
    "trade_date": _("Trade date"),
    "deposit_type": _("Type of deposit"),
    "maturity_date": _("Maturity date"),
    "note": _("Description"),
    "channel": _("Channel"),
    "target_at": _("Target time"),
    "cutoff_at": _("Cut-off"),
    "terms_version": _("Version of the terms"),
    "holidays": _("Statutory holidays"),
    "make_up_days": _("Make-up working days"),
    "exchange_closures": _("Further exchange closures"),
    "digest": _("Digest of the content"),
    "sha256": _("Digest of the file"),
    "scan": _("Digest of the file"),
}
_PAGES = {
    "statement": "reconciliation:statement",
    "item": "reconciliation:item",
    "instruction": "instructions:detail",
    "notice": "notices:detail",
    "standing": "notices:standing:detail",
    "fund": "fund",
    "payment_file": "banking:file",
    "bank_answer": "banking:answer",
    "bank_exception": "banking:exception",
    "correction": "corrections:detail",
}


@dataclass
class Reading:
    """A tampered event may make no sense, and that is when an auditor most needs the page."""

    event: Event
    chain_name: str

    @property
    def title(self) -> str:
        return _or_else(lambda: self.event.title, gettext("Unreadable event"))

    @cached_property
    def details(self) -> list[str]:
        unreadable = gettext("Its content cannot be put into words. Verify its chain.")
        return _or_else(lambda: self.event.details, [unreadable])

    @cached_property
    def particulars(self) -> list[tuple[str, str]]:
        return _or_else(self._particulars, [])

    @cached_property
    def checks(self) -> list[tuple[str, str, bool]]:
        """Each check's name and finding, and whether it stopped the instruction."""
        return _or_else(lambda: [_check(each) for each in self.event.data.get("checks", [])], [])

    @cached_property
    def terms(self) -> list[Group]:
        return _or_else(lambda: describe(Terms.from_json(self.event.data["terms"])), [])

    @property
    def subject_address(self) -> str:
        kind, _colon, key = self.event.subject.partition(":")
        return _or_else(lambda: reverse(_PAGES[kind], args=[key]), "")

    def _particulars(self) -> list[tuple[str, str]]:
        data = self.event.data
        shown = [
            (str(label), wording.fill(f"%({name})s", data))
            for name, label in _PARTICULARS.items()
            if data.get(name)
        ]
        files = [f"{each['name']} · {each['sha256']}" for each in data.get("attachments", [])]
        return shown + [(gettext("Attachment"), file) for file in files]


def _check(stored: dict[str, object]) -> tuple[str, str, bool]:
    result = Result(**stored)  # type: ignore[arg-type]
    finding = wording.sentence(result.key, result.figures)
    return wording.label(result.finding.check), finding, result.stops


def _or_else(read: Callable[[], T], fallback: T) -> T:
    try:
        return read()
    except (LookupError, ValueError, TypeError, AttributeError, ArithmeticError, NoReverseMatch):
        return fallback
