"""Payment files, answers and exceptions. They are for operators and auditors."""

from datetime import date, datetime

from django.db.models import Count, F, Q, QuerySet

from banking.models import BankAnswer, FiledPayment, Incident, PaymentFile, PaymentReport
from banking.models.payment_files import UNDELIVERED
from banking.rules.settling import Oddity
from common.phrases import translatable as _
from common.refusals import conflict
from funds.models import Fund, User
from funds.queries import one, visible_funds
from instructions.models import Instruction
from instructions.queries.lookup import released_and_due
from instructions.rules.states import State

NOT_YET_DELIVERED = conflict(
    "not_delivered",
    _("A file can be downloaded only after its delivery, so that it never reaches the bank twice."),
)


def _funds(actor: User) -> QuerySet[Fund]:
    return visible_funds(actor) if actor.is_operator or actor.is_auditor else Fund.objects.none()


def _in_scope(actor: User, fund: str) -> Q:
    """What belongs to no fund could be any manager's, so only the custodian's people see it."""
    scope = Q(**{f"{fund}__in": _funds(actor)})
    sees_strays = actor.at_custodian and (actor.is_operator or actor.is_auditor)
    return scope | Q(**{f"{fund}__isnull": True}) if sees_strays else scope


def files(actor: User) -> QuerySet[PaymentFile]:
    return PaymentFile.objects.filter(fund__in=_funds(actor)).select_related("fund")


def get_file(actor: User, file_id: int) -> PaymentFile:
    return one(files(actor), pk=file_id)


def content_of(file: PaymentFile) -> bytes:
    if file.is_undelivered:
        raise NOT_YET_DELIVERED()
    return bytes(file.document.content)


def with_progress(rows: list[PaymentFile]) -> list[tuple[PaymentFile, dict[str, int]]]:
    """Each file with the number of its payments that are paying, paid and failed."""
    states = {"paying": [State.PAYING], "paid": [State.EXECUTED]}
    states["failed"] = [State.REJECTED, State.RETURNED]
    counts = {name: Count("pk", filter=Q(instruction__state__in=s)) for name, s in states.items()}
    found = FiledPayment.objects.filter(file__in=rows).values("file").annotate(**counts)
    by_file = {each["file"]: each for each in found}
    return [(file, dict(by_file[file.pk])) for file in rows]


def payments_in(file: PaymentFile) -> QuerySet[FiledPayment]:
    payments = file.payments.select_related("instruction")
    return payments.annotate(place=F("instruction__sequence")).order_by("place")


def filing_of(instruction: Instruction) -> FiledPayment | None:
    return FiledPayment.objects.select_related("file").filter(instruction=instruction).first()


def answers(actor: User) -> QuerySet[BankAnswer]:
    rows = BankAnswer.objects.filter(_in_scope(actor, "file__fund"))
    return rows.select_related("file__fund", "uploaded_by")


def get_answer(actor: User, answer_id: int) -> BankAnswer:
    return one(answers(actor), pk=answer_id)


def reports_in(answer: BankAnswer) -> QuerySet[PaymentReport]:
    return answer.reports.select_related("payment__instruction").order_by("id")


def incidents(actor: User) -> QuerySet[Incident]:
    rows = Incident.objects.filter(_in_scope(actor, "fund"))
    return rows.select_related("fund", "file", "answer", "resolved_by")


def open_incidents(actor: User) -> QuerySet[Incident]:
    return incidents(actor).filter(resolved_at=None).order_by("id")


def get_incident(actor: User, incident_id: int) -> Incident:
    return one(incidents(actor), pk=incident_id)


def funds_to_file(today: date) -> list[int]:
    return sorted(released_and_due(today).values_list("fund", flat=True).distinct())


def files_to_deliver() -> list[int]:
    undelivered = PaymentFile.objects.filter(state__in=UNDELIVERED)
    return list(undelivered.order_by("id").values_list("pk", flat=True))


def unanswered_files(delivered_by: datetime) -> QuerySet[PaymentFile]:
    """Those with a payment still open, unless already reported as uncollected."""
    awaited = FiledPayment.objects.filter(instruction__state=State.PAYING).values("file")
    silent = PaymentFile.objects.filter(
        pk__in=awaited, delivered_at__lte=delivered_by, answers=None
    )
    return silent.exclude(incidents__oddity=Oddity.UNCOLLECTED)
