import uuid
from dataclasses import fields
from datetime import datetime, timedelta

import pgtrigger
from django.db import models
from django.db.models import F, Q

from authorizations.models import Notice, StandingAuthority
from authorizations.rules.authority import Payment
from common.bank_details import bank_code_is_doubtful
from common.capital_words import in_words
from common.db import MoneyField, QuicklyLoaded, any_change, append_only, never_deleted
from common.text import NAME_LIMIT, REFERENCE_LIMIT
from common.wording import choices, label
from funds.models import Fund, TermsVersion, User
from funds.rules.terms import Cure
from funds.rules.timing import Deadlines, Verdict
from funds.rules.vocabulary import Kind, Rail
from instructions.models.guards import raised_under_authority
from instructions.models.search import keep_search_terms
from instructions.rules import content as limits
from instructions.rules.content import Content, FeeType
from instructions.rules.findings import Check, Result
from instructions.rules.states import OPEN, PAID, TRANSITIONS, UNPAID, Channel, State
from ledger.models import CashAccount
from supervision.models import HasPayee
from supervision.rules.caps import DepositType

CONTENT_FIELDS = [field.name for field in fields(Content)]
# How long a payment may go without the bank's reference before an alarm is raised.
SILENCE_LIMIT = timedelta(minutes=30)

_PAID = [state.value for state in PAID]
_ENDED_UNUSUALLY = ["rejected", "revoked", "returned", "discarded"]
_RECEIVED_UNSIGNED = ["paper", "clearing", "standing"]


class CallBack(models.Model):
    """One telephone call to the manager, which can cover many instructions."""

    id = models.UUIDField(primary_key=True, editable=False)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    contact = models.CharField(max_length=NAME_LIMIT)
    phone = models.CharField(max_length=30)

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.contact} {self.phone}"


class Instruction(QuicklyLoaded, HasPayee):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    # Orders lists across funds. The id is random so that it tells one firm nothing of another.
    sequence = models.BigIntegerField(
        unique=True,
        db_default=models.Func(models.Value("instruction_sequence"), function="nextval"),
    )
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="instructions", db_index=False)
    number = models.CharField(max_length=REFERENCE_LIMIT, unique=True)
    channel = models.CharField(max_length=12, choices=choices(Channel))
    state = models.CharField(max_length=12, choices=choices(State))
    revision = models.PositiveIntegerField(default=1)
    digest = models.CharField(max_length=64)
    signing_round = models.PositiveSmallIntegerField(default=1)  # rises when all sign again
    replaces = models.ForeignKey(
        "self", models.PROTECT, related_name="amendments", null=True, db_index=False
    )
    lineage = models.UUIDField(db_index=True)  # shared by an instruction and all its amendments

    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=20, choices=choices(Kind))
    amount = MoneyField()
    payment_date = models.DateField()
    arrive_by = models.TimeField(null=True)
    purpose = models.CharField(max_length=limits.PURPOSE_LIMIT)
    remark = models.CharField(max_length=limits.REMARK_LIMIT, blank=True)
    priority = models.PositiveSmallIntegerField(null=True)
    reference = models.CharField(max_length=REFERENCE_LIMIT, blank=True)
    fee_type = models.CharField(max_length=20, blank=True, choices=choices(FeeType))
    fee_month = models.CharField(max_length=7, blank=True)
    share_class = models.CharField(max_length=limits.SHARE_CLASS_LIMIT, blank=True)
    trade_number = models.CharField(max_length=REFERENCE_LIMIT, blank=True)
    counterparty = models.CharField(max_length=NAME_LIMIT, blank=True)
    trade_date = models.DateField(null=True)
    deposit_type = models.CharField(max_length=20, blank=True, choices=choices(DepositType))
    maturity_date = models.DateField(null=True)
    attachments = models.JSONField(default=list)
    words_on_paper = models.CharField(max_length=limits.WORDS_LIMIT, blank=True)

    request_key = models.CharField(max_length=210, blank=True)
    request_digest = models.CharField(max_length=64, blank=True)
    # Nobody, if the portal raised it.
    created_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", null=True, db_index=False
    )
    created_at = models.DateTimeField()

    # What judges it is fixed on receipt, so that later changes leave it alone.
    terms_version = models.ForeignKey(
        TermsVersion, models.PROTECT, related_name="+", db_index=False
    )
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="+", null=True, db_index=False)
    standing_authority = models.ForeignKey(
        StandingAuthority, models.PROTECT, related_name="+", null=True, db_index=False
    )
    target_at = models.DateTimeField()
    cutoff_at = models.DateTimeField()
    received_at = models.DateTimeField(null=True)
    deemed_received_at = models.DateTimeField(null=True)
    verdict = models.CharField(max_length=12, blank=True, choices=choices(Verdict))
    checks = models.JSONField(default=list)
    kept_at = models.DateTimeField(null=True)
    review_at = models.DateTimeField(null=True)  # when a worker must next look at it

    callback = models.ForeignKey(
        CallBack, models.PROTECT, related_name="+", null=True, db_index=False
    )
    confirmed_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", null=True, db_index=False
    )
    confirmed_at = models.DateTimeField(null=True)
    released_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", null=True, db_index=False
    )
    released_at = models.DateTimeField(null=True)
    rail = models.CharField(max_length=12, blank=True, choices=choices(Rail))  # set on release
    paying_at = models.DateTimeField(null=True)  # on the book rail, the moment of release
    bank_reference = models.CharField(max_length=REFERENCE_LIMIT, blank=True)
    executed_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)  # when it was rejected, revoked or returned

    # As `services.progress` last read or wrote it.
    stored_progress: tuple[object, ...] | None = None

    class Meta:
        indexes = [
            models.Index(fields=["fund", "sequence"], name="instruction_by_fund"),
            models.Index(fields=["kind", "sequence"], name="instruction_by_kind"),
            models.Index(fields=["payment_date", "fund", "amount"], name="instruction_by_date"),
            models.Index(
                fields=["fund", "state"],
                condition=Q(state__in=[state.value for state in OPEN]),
                name="open_instructions",
            ),
            models.Index(
                fields=["review_at", "fund"],
                condition=Q(review_at__isnull=False),
                name="instructions_to_review",
            ),
            models.Index(
                fields=["standing_authority", "sequence"],
                condition=Q(standing_authority__isnull=False),
                name="instructions_by_authority",
            ),
            # Partial, because every step on an instruction adds to each index that holds it.
            models.Index(
                fields=["replaces"], condition=Q(replaces__isnull=False), name="amendments"
            ),
            models.Index(
                fields=["reference"], condition=~Q(reference=""), name="instruction_by_reference"
            ),
            models.Index(
                fields=["bank_reference"],
                condition=~Q(bank_reference=""),
                name="instruction_by_bank_reference",
            ),
            models.Index(
                fields=["state", "sequence"],
                condition=Q(state__in=_ENDED_UNUSUALLY),
                name="instructions_ended_unusually",
            ),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="pays_something"),
            models.CheckConstraint(
                condition=Q(channel="standing", standing_authority__isnull=False, created_by=None)
                | Q(channel="portal", standing_authority=None)
                | (~Q(channel="standing") & Q(standing_authority=None, created_by__isnull=False)),
                name="has_an_author_or_an_authority",
            ),
            models.CheckConstraint(
                condition=~Q(state__in=_PAID)
                | (
                    Q(confirmed_by__isnull=False, released_by__isnull=False)
                    & ~Q(released_by=F("confirmed_by"))
                ),
                name="paid_by_two_operators",
            ),
            models.UniqueConstraint(
                fields=["lineage"], condition=Q(state__in=_PAID), name="one_payment_per_lineage"
            ),
            models.UniqueConstraint(
                fields=["created_by", "request_key"],
                condition=~Q(request_key=""),
                name="one_instruction_per_key",
            ),
        ]
        triggers = [
            never_deleted(),
            pgtrigger.Protect(
                name="starts_at_the_start",
                operation=pgtrigger.Insert,
                condition=~pgtrigger.Q(new__state="draft")
                & ~pgtrigger.Q(new__state="received", new__channel__in=_RECEIVED_UNSIGNED),
            ),
            raised_under_authority(),
            keep_search_terms(),
            pgtrigger.FSM(
                name="legal_transitions",
                field="state",
                transitions=[
                    (before.value, after.value)
                    for before, afters in TRANSITIONS.items()
                    for after in afters
                ],
            ),
            pgtrigger.Protect(
                name="frozen_once_signed",
                operation=pgtrigger.Update,
                condition=~pgtrigger.Q(new__state="draft")
                & any_change(*CONTENT_FIELDS, "digest", "revision", "words_on_paper"),
            ),
            pgtrigger.ReadOnly(
                name="identity_frozen",
                fields=[
                    "fund",
                    "number",
                    "channel",
                    "lineage",
                    "created_by",
                    "created_at",
                    "standing_authority",
                ],
            ),
            pgtrigger.Protect(
                name="receipt_frozen",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__received_at__isnull=False)
                & any_change("received_at", "terms_version", "target_at", "cutoff_at"),
            ),
        ]

    def __str__(self) -> str:
        return self.number

    # Django's own translate every choice to find one, which tells in a table of fifty rows.
    def get_state_display(self) -> str:  # type: ignore[no-redef]
        return label(State(self.state))

    def get_kind_display(self) -> str:  # type: ignore[no-redef]
        return label(Kind(self.kind))

    @property
    def audit_key(self) -> str:
        return f"instruction:{self.pk}"

    @property
    def content(self) -> Content:
        values = {name: getattr(self, name) for name in CONTENT_FIELDS}
        values.update(
            account=self.account.number, kind=Kind(self.kind), attachments=tuple(self.attachments)
        )
        return Content(**values)

    @property
    def payment(self) -> Payment:
        return Payment(Kind(self.kind), self.amount)

    @property
    def amount_in_words(self) -> str:
        return in_words(self.amount)

    @property
    def bank_code_in_doubt(self) -> bool:
        return bank_code_is_doubtful(self.payee_bank_code)

    @property
    def is_clearing(self) -> bool:
        return self.channel == Channel.CLEARING

    @property
    def rests_on_standing_authority(self) -> bool:
        """No longer, once signatories have signed for it in the authority's place."""
        return self.channel == Channel.STANDING and self.signing_round == 1

    @property
    def is_open(self) -> bool:
        return self.state in OPEN

    @property
    def is_unpaid(self) -> bool:
        return self.state in UNPAID

    @property
    def goes_by_file(self) -> bool:
        return self.rail == Rail.ISO20022

    @property
    def awaits_filing(self) -> bool:
        """Released, and still stoppable until a worker puts it in a payment file."""
        return self.state == State.VERIFIED and self.released_at is not None

    @property
    def round_being_signed(self) -> int:
        return self.signing_round + (self.state == State.HELD)

    @property
    def deadlines(self) -> Deadlines:
        return Deadlines(self.target_at, self.cutoff_at, binding=not self.is_clearing)

    @property
    def lodged_at(self) -> datetime:
        """When the portal had it. For paper that is the keying, which follows the arrival."""
        return max(self.received_at or self.created_at, self.created_at)

    @property
    def alarm_at(self) -> datetime | None:
        awaits_bank = self.state == State.PAYING and not self.bank_reference
        return self.paying_at + SILENCE_LIMIT if awaits_bank and self.paying_at else None

    @property
    def results(self) -> dict[Check, Result]:
        stored = (Result(**each) for each in self.checks)
        return {result.finding.check: result for result in stored}

    @results.setter
    def results(self, results: dict[Check, Result]) -> None:
        self.checks = [vars(results[check]) for check in Check if check in results]

    @property
    def reasons(self) -> list[Result]:
        """Why it is held, or why it ended."""
        results = self.results
        if Check.OUTCOME in results:
            return [results[Check.OUTCOME]]
        return [result for result in results.values() if result.stops]

    def is_held_for(self, code: str) -> bool:
        return self.state == State.HELD and any(r.finding.code == code for r in self.reasons)

    @property
    def needs_keeping(self) -> bool:
        """Whether a shortfall is cured only once the manager has said to keep it."""
        return self.terms_version.terms.cure is Cure.ON_NOTICE and not self.is_clearing

    @property
    def awaits_keeping(self) -> bool:
        return self.is_held_for("insufficient_funds") and self.needs_keeping and not self.kept_at

    @property
    def needs_callback(self) -> bool:
        by_terms = not self.terms_version.terms.portal_signing_is_callback
        return self.channel == Channel.PAPER or (by_terms and not self.is_clearing)


class Template(models.Model):
    """The parts of an instruction that repeat, to start the form from."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="templates", db_index=False)
    name = models.CharField(max_length=NAME_LIMIT)
    values = models.JSONField()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["fund", "name"], name="one_template_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_key(self) -> str:
        return f"template:{self.pk}"
