"""The form on which a notice is written, and what it starts from."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext_lazy as _

from authorizations import queries
from authorizations.forms.paper import PaperForm
from authorizations.models import Notice
from authorizations.rules.authority import SigningRole, Tier
from authorizations.rules.content import (
    ADDRESS_LIMIT,
    MOST_CONTACTS,
    MOST_PLACES_OF_A_ROLE,
    MOST_TIERS,
)
from authorizations.services.preparing import Appointment, NoticeContent
from authorizations.services.steps import PAPER_FIELDS
from common import clock, wording
from common.file_checks import PICTURES
from common.forms import (
    AmountField,
    Form,
    KeptFileField,
    TextField,
)
from common.text import to_half_width
from funds.models import User
from funds.queries import visible_funds
from funds.rules.vocabulary import SIGNED_KINDS, Kind

Initial = dict[str, Any]
_MAKER_AND_CHECKER = Tier(None, makers=1, checkers=1, approvers=0)


@dataclass(frozen=True)
class Start:
    """What the form holds before anything is typed."""

    notice: Initial = field(default_factory=dict)
    people: dict[int, Initial] = field(default_factory=dict)
    tiers: Sequence[Tier] = (_MAKER_AND_CHECKER,)

    @classmethod
    def copy_of(cls, source: Notice, *, same_paper: bool) -> "Start":
        """Specimens carry over. The dates and the scan belong to one sheet of paper."""
        now = clock.now()
        initial: Initial = {
            "funds": _funds_not_taken_over(source),
            "phones": "\n".join(source.phones),
            "emails": "\n".join(source.emails),
            "seal": source.seal,
            "ends_at": source.ends_at if source.ends_at and source.ends_at > now else None,
        }
        if same_paper:
            initial |= {name: getattr(source, name) for name in PAPER_FIELDS}
        people = {
            each.signatory.user_id: {
                # Naming a suspended person restores them, which must not happen by oversight.
                "named": each.suspension is None,
                "suspended": each.suspension is not None,
                "roles": each.signatory.roles,
                "every_kind": each.signer.signs_every_kind,
                "kinds": each.signatory.kinds,
                "limit": each.signatory.limit,
                "specimen": each.signatory.specimen,
            }
            for each in queries.standings(source, now)
        }
        return cls(initial, people, source.tiers)


def _funds_not_taken_over(source: Notice) -> list[str]:
    """A change should not take back a fund that has since been given a notice of its own."""
    funds, now = list(source.funds.all()), clock.now()
    authorities = queries.Authorities(funds)
    still_its = [fund for fund in funds if authorities.last_known(fund.pk, now) == source]
    return [fund.code for fund in still_its or funds]


class SignatoryForm(Form):
    use_required_attribute = False  # the browser cannot point at a field of a folded row

    named = forms.BooleanField(required=False)
    roles = forms.TypedMultipleChoiceField(
        label=_("Signing roles"),
        choices=wording.choices(SigningRole),
        coerce=SigningRole,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one role.")},
    )
    limit = AmountField(
        label=_("Limit per payment (yuan)"),
        required=False,
        help_text=_("Leave empty for no limit."),
    )
    specimen = KeptFileField(PICTURES, label=_("Signature or name-seal specimen"))
    every_kind = forms.BooleanField(label=_("Every kind of payment"), required=False, initial=True)
    kinds = forms.TypedMultipleChoiceField(
        label=_("Only these kinds"),
        choices=wording.choices(SIGNED_KINDS),
        coerce=Kind,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, person: User, data: QueryDict | None, files: Any, initial: Initial) -> None:
        prefix = f"person{person.pk}"
        if data is not None and f"{prefix}-named" not in data:
            data, files, initial = None, None, initial | {"named": False}
        super().__init__(data, files, prefix=prefix, initial=initial)
        self.person = person

    def clean(self) -> None:
        if not self.cleaned_data.get("every_kind") and not self.cleaned_data.get("kinds"):
            self.add_error("kinds", _("Tick at least one kind of payment."))

    def appointment(self) -> Appointment:
        typed = self.cleaned_data
        return Appointment(
            user=self.person,
            roles=typed["roles"],
            kinds=SIGNED_KINDS if typed["every_kind"] else typed["kinds"],
            limit=typed["limit"],
            specimen=typed["specimen"],
        )


class PlacesField(forms.IntegerField):
    widget = forms.NumberInput({"placeholder": "0"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=0, max_value=MOST_PLACES_OF_A_ROLE, required=False, **kwargs)


class TierForm(Form):
    up_to = AmountField(label=_("Up to and including (yuan)"), required=False)
    makers = PlacesField(label=_("Makers"))
    checkers = PlacesField(label=_("Checkers"))
    approvers = PlacesField(label=_("Approvers"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["up_to"].widget.attrs["placeholder"] = _("No ceiling")

    def tier(self) -> Tier | None:
        """A row left empty is no tier."""
        typed = self.cleaned_data
        counts = (typed[name] or 0 for name in ("makers", "checkers", "approvers"))
        return Tier(typed["up_to"], *counts) if any(typed.values()) else None


class ContactsField(TextField):
    def __init__(self, **kwargs: Any) -> None:
        help_text = _("One on each line, at most 10.")
        limit = MOST_CONTACTS * (ADDRESS_LIMIT + len("\r\n"))
        super().__init__(limit, lines=True, help_text=help_text, **kwargs)


def _contacts(text: str) -> list[str]:
    parts = (part.strip() for part in re.split(r"[\n,;、]", to_half_width(text)))
    return list(dict.fromkeys(filter(None, parts)))


class NoticeForm(PaperForm):
    """Holds a row for each of the firm's staff and for each possible tier."""

    funds = forms.MultipleChoiceField(
        label=_("Funds covered"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Choose at least one fund.")},
    )
    phones = ContactsField(label=_("Authorized phone numbers"))
    emails = ContactsField(label=_("Authorized e-mail addresses"), required=False)
    seal = KeptFileField(PICTURES, label=_("Reserved seal"), help_text=_("JPEG or PNG."))

    def __init__(
        self,
        actor: User,
        start: Start,
        data: QueryDict | None = None,
        files: MultiValueDict[str, Any] | None = None,
    ) -> None:
        super().__init__(data, files, initial=dict(start.notice))
        self.offered_funds = list(visible_funds(actor))
        choices = [(fund.code, str(fund)) for fund in self.offered_funds]
        self.fields["funds"].choices = choices  # type: ignore[attr-defined]
        if len(choices) == 1:
            self.initial.setdefault("funds", [self.offered_funds[0].code])
        rows = (
            SignatoryForm(person, data, files, start.people.get(person.pk, {}))
            for person in queries.staff_on_record(actor)
        )
        # Someone whose account was closed while the page was open is refused, not dropped.
        self.people = [row for row in rows if row.person.is_active or row.is_bound]
        tiers = dict(enumerate(asdict(tier) for tier in start.tiers))
        self.tiers = [
            TierForm(data, prefix=f"tier{n}", initial=tiers.get(n)) for n in range(MOST_TIERS)
        ]

    def is_valid(self) -> bool:
        # Every part is cleaned, even after one has failed, so that each keeps its upload.
        parts = [*self._named, *self.tiers]
        return all([super().is_valid(), *(part.is_valid() for part in parts)])

    @property
    def _named(self) -> list[SignatoryForm]:
        return [row for row in self.people if row.is_bound]

    def content(self) -> NoticeContent:
        typed = self.cleaned_data
        return NoticeContent(
            fund_codes=typed["funds"],
            signatories=[row.appointment() for row in self._named],
            tiers=[tier for row in self.tiers if (tier := row.tier())],
            phones=_contacts(typed["phones"]),
            emails=_contacts(typed["emails"]),
            seal=typed["seal"],
            **self.paper(),
        )
