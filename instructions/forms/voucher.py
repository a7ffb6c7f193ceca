"""The voucher, as a manager writes it and as an operator keys it from paper."""

from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from authorizations.rules.authority import SigningRole
from common import clock, wording
from common.business_time import ONE_DAY
from common.file_checks import SCANS
from common.forms import (
    AmountField,
    BankDetailsForm,
    CodeField,
    DateField,
    EnumField,
    InstantField,
    KeptFileField,
    RequestKeyField,
    TextField,
)
from common.models import StoredFile
from common.refusals import Refusal
from common.text import NAME_LIMIT, REASON_LIMIT, REFERENCE_LIMIT
from funds import queries as funds
from funds.models import Fund, User
from funds.rules.vocabulary import SIGNED_KINDS, Kind
from instructions.forms.attachments import AttachmentsField
from instructions.models.instruction import CONTENT_FIELDS
from instructions.rules import content as rules
from instructions.rules.content import Content, FeeType
from instructions.services.drafting import as_attachment
from instructions.services.keying import PaperSigner
from ledger.models import CashAccount
from supervision.queries import register_of
from supervision.rules.caps import DepositType


class VoucherForm(BankDetailsForm):
    fund = forms.ChoiceField(label=_("Fund"))
    account = forms.ChoiceField(label=_("Paying account"), required=False)
    kind = EnumField(SIGNED_KINDS, label=_("Kind of payment"), blank=_("Choose…"))
    amount = AmountField(label=_("Amount in figures"))
    payment_date = DateField(label=_("Payment date"))
    arrive_by = forms.TimeField(
        label=_("Arrival time"),
        required=False,
        input_formats=["%H:%M"],
        widget=forms.TimeInput({"type": "time"}, format="%H:%M"),
        help_text=_("Leave it empty for any time that day."),
    )
    purpose = TextField(rules.PURPOSE_LIMIT, label=_("Purpose"))
    remark = TextField(
        rules.REMARK_LIMIT,
        label=_("Remark"),
        required=False,
        help_text=_("It reaches the bank unchanged."),
    )
    priority = forms.IntegerField(
        label=_("Priority"),
        required=False,
        min_value=1,
        max_value=rules.LOWEST_PRIORITY,
        help_text=_("If cash is short, 1 is funded first."),
    )
    reference = TextField(REFERENCE_LIMIT, label=_("Manager's reference"), required=False)
    fee_type = EnumField(FeeType, label=_("Type of fee"), blank=_("Choose…"), required=False)
    fee_month = TextField(
        7, label=_("Month of the fee"), required=False, widget=forms.TextInput({"type": "month"})
    )
    share_class = TextField(rules.SHARE_CLASS_LIMIT, label=_("Share class"), required=False)
    trade_number = TextField(REFERENCE_LIMIT, label=_("Trade number"), required=False)
    counterparty = TextField(
        NAME_LIMIT,
        label=_("Counterparty or deposit bank"),
        required=False,
        help_text=_("As the fund's list names it. Leave it empty if it is the payee."),
    )
    trade_date = DateField(label=_("Trade date"), required=False)
    deposit_type = EnumField(
        DepositType,
        label=_("Type of deposit"),
        blank=_("Choose…"),
        required=False,
        help_text=_("Unless you say otherwise, it counts as fixed-term."),
    )
    maturity_date = DateField(label=_("Maturity date"), required=False)
    attachments = AttachmentsField(
        label=_("Attachments"), help_text=_("PDF, JPEG, PNG or TIFF; up to 10 files of 20 MB each.")
    )
    request_key = RequestKeyField()

    def __init__(self, actor: User, *args: Any, fund: Fund | None = None, **kwargs: Any) -> None:
        """`fund` fixes the fund, for an instruction that already belongs to one."""
        super().__init__(*args, **kwargs)
        self.funds = [fund] if fund else list(funds.visible_funds(actor))
        offered = [(each.code, str(each)) for each in self.funds]
        # Paying from the wrong fund is the costliest slip, so none is chosen for the person.
        self.offer("fund", offered if len(offered) == 1 else [("", _("Choose…")), *offered])
        accounts = [(each.number, each.number) for each in self.accounts]
        self.offer("account", accounts or [("", _("Choose the fund first"))])
        self.initial.setdefault("payment_date", self._earliest_date())

    def offer(self, name: str, choices: list[Any]) -> None:
        cast(forms.ChoiceField, self.fields[name]).choices = choices

    @cached_property
    def chosen_fund(self) -> Fund | None:
        code = self["fund"].value()
        only_one = self.funds[0] if len(self.funds) == 1 else None
        return next((each for each in self.funds if each.code == code), only_one)

    @cached_property
    def accounts(self) -> list[CashAccount]:
        return list(self.chosen_fund.accounts.all()) if self.chosen_fund else []

    @cached_property
    def register(self) -> list[Any]:
        return list(register_of(self.chosen_fund)) if self.chosen_fund else []

    def _earliest_date(self) -> date | None:
        fund = self.chosen_fund or next(iter(self.funds), None)
        with suppress(Refusal):
            if fund:
                now = clock.now()
                day = now.date() + ONE_DAY * (now.time() > fund.terms.close)
                return funds.calendar(fund.terms.calendar).on_or_after(day)
        return None

    def files_to_attach(self) -> list[StoredFile]:
        return list(self.cleaned_data["attachments"])

    def content(self) -> Content:
        values = {name: self.cleaned_data[name] for name in CONTENT_FIELDS}
        # The page hides these, but they may have been filled in under another kind.
        for name in rules.particulars_not_for(values["kind"]):
            del values[name]
        values["attachments"] = tuple(as_attachment(file) for file in self.files_to_attach())
        return Content(**values)


class DraftForm(VoucherForm):
    code = CodeField(required=False)


class AmendmentForm(DraftForm):
    reason = TextField(REASON_LIMIT, lines=True, label=_("Why it is being amended"))


class KeyedForm(VoucherForm):
    scan = KeptFileField(
        SCANS, label=_("Scan"), help_text=_("PDF, JPEG, PNG or a fax's TIFF, up to 20 MB.")
    )
    arrived_at = InstantField(
        label=_("Time of arrival"),
        help_text=_("When the fax or e-mail came in. Its timing is judged by this."),
    )

    def files_to_attach(self) -> list[StoredFile]:
        return [self.cleaned_data["scan"], *super().files_to_attach()]


class ClearingForm(KeyedForm):
    kind = EnumField([Kind.CLEARING], label=_("Kind of payment"))


class PaperForm(KeyedForm):
    words_on_paper = TextField(
        rules.WORDS_LIMIT,
        label=_("Amount in words"),
        help_text=_("Type it exactly as the paper has it."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        staff = funds.staff_of(self.chosen_fund.manager_id) if self.chosen_fund else []
        self.staff = {person.username: person for person in staff}
        for role in SigningRole:
            self.fields[role] = forms.MultipleChoiceField(
                label=wording.label(role),
                required=False,
                choices=[(person.username, person.name) for person in self.staff.values()],
                widget=forms.CheckboxSelectMultiple,
            )

    @property
    def signer_fields(self) -> list[forms.BoundField]:
        return [self[role] for role in SigningRole]

    def signers(self) -> list[PaperSigner]:
        return [
            (self.staff[name], role) for role in SigningRole for name in self.cleaned_data[role]
        ]
