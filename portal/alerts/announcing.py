"""Turns many alerts into one message for each person and topic, and into webhooks' events."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import F, Q, QuerySet
from django.urls import reverse

from authorizations.models import Grant, Notice, StandingAuthority
from banking.models import Incident
from common.compiled import compiled
from common.phrases import Figures, code_of, plain
from funds.models import CalendarYear, Fund, User
from funds.rules.vocabulary import FirmKind
from instructions.models import Instruction
from notifications import queries
from notifications.models import Notification, Webhook
from notifications.services import posting
from notifications.topics import Item, Topic
from portal.alerts import topics
from portal.alerts.audiences import Audience, Scene
from supervision.models import Correction, Entry, HasPayee

MOST_IN_AN_EVENT = 500
# What is logged in each of several funds is told once, under none of them.
_ACROSS_FUNDS = ("notice.", "signatory.", "calendar.", "operators.")


@dataclass(frozen=True)
class Alert:
    topic: Topic
    audiences: Sequence[Audience]
    subject: Any
    data: Figures = field(default_factory=dict)
    actor: object = None  # who is not told of their own step

    @property
    def figures(self) -> Figures:
        """Only what the topic says: an event's other data may hold account numbers."""
        figures = {
            name: self.data[name] if name in self.data else getattr(self.subject, name, None)
            for name in self.topic.gaps
        }
        if reasons := self.data.get("reasons"):
            figures["reasons"] = reasons
        return dict(plain(figures))

    @property
    def number(self) -> str:
        return self.subject.number if isinstance(self.subject, Instruction | Grant) else ""


def announce(fund: Fund | None, now: datetime, alerts: Sequence[Alert]) -> None:
    """In the caller's transaction, with the same queries for one alert as for thousands."""
    if not alerts:
        return
    scene = Scene(fund, now, [alert.subject for alert in alerts])
    posting.post(list(_messages(scene, alerts)), now=now)
    if fund:
        posting.publish(_events(fund, now, alerts))


def _messages(scene: Scene, alerts: Sequence[Alert]) -> Iterator[Notification]:
    told: dict[tuple[int, Topic], list[Alert]] = defaultdict(list)
    for alert in alerts:
        people = {pk for each in alert.audiences for pk in each.people(scene, alert.subject)}
        if isinstance(alert.actor, User):
            people.discard(alert.actor.pk)
        for person in people:
            told[person, alert.topic].append(alert)
    for (person, topic), theirs in told.items():
        fund = None if topic.key.startswith(_ACROSS_FUNDS) else scene.fund
        yield Notification(
            recipient_id=person,
            at=scene.now,
            key=topic.key,
            fund_code=fund.code if fund else "",
            fund_name=fund.name if fund else "",
            count=len(theirs),
            items=[_item(fund, alert) for alert in theirs[: posting.MOST_NAMED]],
            list_link=_list_link(fund, theirs[0]),
        )


def _item(fund: Fund | None, alert: Alert) -> Item:
    subject, link, caption = alert.subject, _list_link(fund, alert), ""
    if isinstance(subject, Instruction):
        link = reverse("instructions:detail", args=[subject.pk])
    elif isinstance(subject, Notice):
        link = reverse("notices:detail", args=[subject.pk])
    elif isinstance(subject, StandingAuthority):
        link = reverse("notices:standing:detail", args=[subject.pk])
    elif isinstance(subject, Incident):
        link = reverse("banking:exception", args=[subject.pk])
    elif hasattr(subject, "get_absolute_url"):
        link = subject.get_absolute_url()
    if isinstance(subject, HasPayee):
        caption = subject.payee_name
    elif not alert.number and not isinstance(subject, Fund | User | CalendarYear):
        caption = str(subject)
    return Item(number=alert.number, caption=caption, link=link, figures=alert.figures)


def _list_link(fund: Fund | None, alert: Alert) -> str:
    if isinstance(alert.subject, Incident):
        return reverse("banking:exceptions")
    if fund and isinstance(alert.subject, Instruction):
        return reverse("instructions:list", query={"fund": fund.code})
    if isinstance(alert.subject, Entry):
        return alert.subject.get_absolute_url()
    if isinstance(alert.subject, Correction):
        return reverse("corrections:list")
    if fund:
        return reverse("fund", args=[fund.code])
    if alert.topic in (topics.DAY_CLOSED, topics.CALENDAR_ENDING):
        return reverse("calendar")
    is_webhook = isinstance(alert.subject, Webhook)
    return reverse("notifications:deliveries" if is_webhook else "notices:list")


def _events(
    fund: Fund, now: datetime, alerts: Sequence[Alert]
) -> Iterator[tuple[Webhook, Topic, Figures]]:
    for webhook in _webhooks_of_both_sides(fund.manager_id):
        by_topic: dict[Topic, list[Figures]] = defaultdict(list)
        for alert in alerts:
            if any(each.side == webhook.side for each in alert.audiences):
                by_topic[alert.topic].append(_subject_of_event(alert))
        for topic, subjects in by_topic.items():
            for start in range(0, len(subjects), MOST_IN_AN_EVENT):
                some = subjects[start : start + MOST_IN_AN_EVENT]
                yield webhook, topic, {"at": now, "fund": fund.code, "subjects": some}


@compiled
def _webhooks_of_both_sides(manager_id: int) -> QuerySet[Any]:
    parties = Q(firm=manager_id) | Q(firm__kind=FirmKind.CUSTODIAN)
    return queries.active_webhooks().filter(parties).annotate(side=F("firm__kind"))


def _subject_of_event(alert: Alert) -> Figures:
    kind, _colon, identity = alert.subject.audit_key.partition(":")
    figures = alert.figures
    reasons = [{"code": code_of(r["key"]), **r["figures"]} for r in figures.pop("reasons", [])]
    described = {"kind": kind, "id": identity, "number": alert.number}
    if isinstance(alert.subject, Instruction):
        described["reference"] = alert.subject.reference
    return {**described, "figures": figures, "reasons": reasons}
