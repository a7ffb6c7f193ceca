"""What the voucher form says while someone types. It promises nothing: the checks decide."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError

from authorizations.queries import Authorities
from authorizations.rules.authority import Payment, SigningRole
from common import clock, wording
from common.bank_details import BankDetails
from common.refusals import Refusal
from funds.models import Fund, User
from funds.queries import calendar
from funds.rules.timing import Deadlines, deadlines
from funds.rules.vocabulary import Kind
from instructions.forms.voucher import VoucherForm
from instructions.models import Instruction
from instructions.queries.cautions import cautions
from instructions.rules.states import State
from ledger.models import CashAccount


@dataclass(frozen=True)
class Place:
    role: SigningRole
    count: int
    names: list[str]


@dataclass
class Preview:
    amount: Decimal | None = None
    account: CashAccount | None = None
    deadlines: Deadlines | None = None
    places: list[Place] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    @property
    def cash_after(self) -> Decimal | None:
        if self.account is None or self.amount is None:
            return None
        return self.account.balance.available - self.amount


def preview_of(form: VoucherForm, actor: User, lineage: UUID | None = None) -> Preview:
    """`lineage` is that of the instruction being edited or amended, which is no duplicate."""
    preview = Preview(amount=_typed(form, "amount"))
    fund = form.chosen_fund
    if fund is None:
        return preview
    number = form["account"].value()
    main = next(iter(form.accounts), None)
    preview.account = next((each for each in form.accounts if each.number == number), main)
    kind = _typed(form, "kind") or Kind.OTHER
    for fill in (_add_deadlines, _add_places):
        try:
            fill(preview, form, fund, kind, actor)
        except Refusal as refusal:
            preview.obstacles.append(wording.explain(refusal))
    payee = {name: _typed(form, name) for name in BankDetails.__match_args__}
    if preview.amount and preview.account and preview.deadlines and all(payee.values()):
        unsaved = Instruction(
            **payee,
            fund=fund,
            account=preview.account,
            state=State.DRAFT,
            lineage=lineage or uuid4(),
            amount=preview.amount,
            payment_date=_typed(form, "payment_date"),
            target_at=preview.deadlines.target,
            cutoff_at=preview.deadlines.cutoff,
        )
        preview.cautions = cautions([unsaved])[unsaved.pk]
    return preview


def _typed(form: VoucherForm, name: str) -> Any:
    """A field's value, or None while it is half typed."""
    try:
        return form.fields[name].clean(form[name].value())
    except ValidationError:
        return None


def _add_deadlines(preview: Preview, form: VoucherForm, fund: Fund, kind: Kind, _: User) -> None:
    if day := _typed(form, "payment_date"):
        days = calendar(fund.terms.calendar)
        days.check_payment_date(day, today=clock.today())
        preview.deadlines = deadlines(fund.terms, days, kind, day, _typed(form, "arrive_by"))


def _add_places(preview: Preview, _: VoucherForm, fund: Fund, kind: Kind, actor: User) -> None:
    if preview.amount is None or kind is Kind.CLEARING:
        return
    authority = Authorities([fund]).require(fund.pk, clock.now())
    payment = Payment(kind, preview.amount)
    # Notices are confidential, so other staff learn the roles and not the names.
    may_know = actor.is_operator or actor.pk in authority.signers
    for role, count in Counter(authority.places(preview.amount)).items():
        names = [signer.name for signer in authority.eligible(payment, role) if may_know]
        preview.places.append(Place(role, count, names))
