"""Prometheus metrics. Each is read when asked for, so every web process gives the same answer."""

import shutil
from collections.abc import Iterator, Mapping
from datetime import datetime
from math import inf

from django.conf import settings
from django.db.models import Count, Min, Q
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from audit.models import Chain
from audit.queries import chain_statuses
from banking.models import Incident, PaymentFile
from banking.models.payment_files import UNDELIVERED
from common import clock
from funds import queries as funds
from funds.models import Fund, ReviewRequest
from instructions.models import Instruction
from instructions.queries import queues
from instructions.rules.states import UNPAID, State
from notifications.models import Delivery, DeliveryState
from portal.monitoring import heartbeats, probes
from portal.monitoring.models import Heartbeat

_OPEN = (State.SIGNING, *UNPAID, State.PAYING)


class Portal(Collector):
    def collect(self) -> Iterator[Metric]:
        now = clock.now()
        yield from _machinery(now)
        yield from _instructions(now)
        yield from _bank(now)
        yield from _housekeeping(now)


def _machinery(now: datetime) -> Iterator[Metric]:
    beats = dict(Heartbeat.objects.values_list("job", "at"))
    jobs = sorted({*heartbeats.scheduled_tasks(), heartbeats.BACKUP})
    yield _by(
        "task",
        "heartbeat_age_seconds",
        "Since a scheduled task, or a backup, last ran to its end. +Inf if it never has.",
        {job: _age(beats[job], timezone.now()) if job in beats else inf for job in jobs},
    )
    due = [
        Instruction.objects.filter(review_at__lte=now).aggregate(at=Min("review_at"))["at"],
        ReviewRequest.objects.filter(due_at__lte=now).aggregate(at=Min("due_at"))["at"],
    ]
    oldest = min(filter(None, due), default=None)
    yield _gauge("queue_age_seconds", "The longest wait for a worker.", _age(oldest, now))
    length = probes.queue_length()
    yield _gauge("broker_up", "Whether the broker answers.", length is not None)
    yield _gauge("broker_queue_length", "Tasks that no worker has taken.", length or 0)


def _instructions(now: datetime) -> Iterator[Metric]:
    open_ones = Instruction.objects.filter(state__in=_OPEN)
    counts = dict(open_ones.values_list("state").annotate(Count("pk")))
    by_state = {state.value: counts.get(state, 0) for state in _OPEN}
    yield _by("state", "open_instructions", "Instructions under way.", by_state)

    cutoff = open_ones.filter(state=State.SIGNING).aggregate(at=Min("cutoff_at"))["at"]
    yield _gauge(
        "time_to_cutoff_seconds",
        "Until the nearest cut-off of an instruction that is still being signed. +Inf if none.",
        (cutoff - now).total_seconds() if cutoff else inf,
    )
    # Within one version of terms, the order of urgency is that of the deadline.
    unpaid = open_ones.filter(state__in=UNPAID).defer("checks").prefetch_related("terms_version")
    firsts = unpaid.order_by(
        "terms_version_id", *queues.by_urgency(unpaid).query.order_by
    ).distinct("terms_version_id")
    yield _gauge(
        "time_to_pay_seconds",
        "Until the custodian's nearest deadline for an unpaid instruction. +Inf if none.",
        min(((queues.pay_by(each) - now).total_seconds() for each in firsts), default=inf),
    )
    paused = Fund.objects.filter(payments_paused=True).count()
    yield _gauge("paused_funds", "Funds that are not yet resumed after a restore.", paused)


def _bank(now: datetime) -> Iterator[Metric]:
    silent = Instruction.objects.filter(state=State.PAYING, bank_reference="")
    yield _gauge(
        "bank_silence_seconds",
        "The longest wait for the bank's answer to a payment.",
        _age(silent.aggregate(at=Min("paying_at"))["at"], now),
    )
    unsent = PaymentFile.objects.filter(state__in=UNDELIVERED)
    yield _gauge(
        "undelivered_file_age_seconds",
        "The longest wait of a payment file for the outgoing folder.",
        _age(unsent.aggregate(at=Min("created_at"))["at"], now),
    )
    unresolved = Incident.objects.filter(resolved_at=None).count()
    yield _gauge("bank_exceptions", "Exceptions that no operator has resolved.", unresolved)


def _housekeeping(now: datetime) -> Iterator[Metric]:
    statuses = chain_statuses(list(Chain.objects.values_list("key", flat=True)))
    broken = sum(bool(latest and latest.damage) for _chain, latest in statuses)
    yield _gauge("broken_chains", "Audit chains that failed their latest check.", broken)
    states = (DeliveryState.PENDING, DeliveryState.FAILED)
    failing = Delivery.objects.filter(state__in=states, fault__isnull=False).aggregate(
        **{state.value: Count("pk", filter=Q(state=state)) for state in states}
    )
    yield _by("state", "failing_deliveries", "Mails and webhook calls that failed.", failing)
    runs_out = funds.calendar().runs_out_on(now.date())
    yield _gauge("calendar_running_out", "Whether next year's calendar is due.", bool(runs_out))
    free = shutil.disk_usage(settings.DATA_DIR).free
    yield _gauge("data_folder_free_bytes", "Room left for uploaded files.", free)


def _age(since: datetime | None, now: datetime) -> float:
    return (now - since).total_seconds() if since else 0


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"tuoguan_{name}", meaning, value)


def _by(label: str, name: str, meaning: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(f"tuoguan_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
