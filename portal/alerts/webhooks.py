"""The allow-list, which the custodian's administrators keep, and the deliveries that failed."""

from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from audit.services import log_system, system_attempt
from common import clock
from common.phrases import Figures
from common.refusals import ALREADY_DECIDED
from common.sealing import seal
from common.text import NAME_LIMIT, check_text
from funds.models import Firm, User
from funds.queries import one
from funds.rules.vocabulary import FirmKind, Role
from funds.services.work import require_custodian_admin, require_role
from notifications import actions, queries, refusals
from notifications.models import Delivery, DeliveryState, Webhook
from notifications.services import posting
from notifications.transports import addresses
from notifications.transports.webhook import new_secret
from portal.alerts import topics

MOST_FOR_A_FIRM = 5


def visible(actor: User) -> QuerySet[Webhook]:
    """A manager's administrators see their own firm's."""
    require_role(actor, Role.ADMIN)
    webhooks = queries.allowed_webhooks().select_related("firm")
    return webhooks if actor.at_custodian else webhooks.filter(firm=actor.firm_id)


def visible_troubles(actor: User) -> QuerySet[Delivery]:
    return queries.troubled_deliveries().filter(_delivered_for(actor))


def _delivered_for(actor: User) -> Q:
    by_webhook = Q(webhook__in=visible(actor))
    return by_webhook | Q(webhook=None) if actor.at_custodian else by_webhook


def allow(*, actor: User, firm: Firm, name: str, address: str) -> Webhook:
    with system_attempt(actor, actions.WEBHOOK_ALLOWED):
        require_custodian_admin(actor)
        check_text(name, NAME_LIMIT, field="name")
        addresses.parse(address)
        if firm.kind == FirmKind.AUDITOR:
            raise refusals.NO_FUNDS_OF_ITS_OWN(field="firm")
        Firm.objects.select_for_update(no_key=True).get(pk=firm.pk)  # one addition at a time
        listed = queries.allowed_webhooks().filter(firm=firm)
        if listed.filter(address=address).exists():
            raise refusals.ALREADY_ALLOWED(field="address")
        if listed.count() >= MOST_FOR_A_FIRM:
            raise refusals.TOO_MANY_WEBHOOKS(field="firm", limit=MOST_FOR_A_FIRM)
        webhook = Webhook.objects.create(
            firm=firm, name=name, address=address, allowed_at=clock.now()
        )
        log_system(actor, actions.WEBHOOK_ALLOWED, webhook, **_logged(webhook))
        return webhook


def issue_secret(*, actor: User, webhook_id: UUID, secrets_seen: int) -> str:
    """Starts the events, or replaces the secret at once. A reloaded page replaces nothing."""
    with system_attempt(actor, actions.SECRET_ISSUED):
        webhook = _lock(actor, webhook_id)
        if webhook.secrets_issued != secrets_seen:
            raise refusals.SECRET_ALREADY_ISSUED()
        secret = new_secret()
        webhook.sealed_secret = seal(secret)
        webhook.secrets_issued += 1
        webhook.save()
        log_system(actor, actions.SECRET_ISSUED, webhook, **_logged(webhook))
        return secret


def remove(*, actor: User, webhook_id: UUID) -> None:
    """The firm's own administrators may too: it can only stop events. None waiting is sent."""
    with system_attempt(actor, actions.WEBHOOK_REMOVED):
        webhook = _lock(actor, webhook_id)
        webhook.removed_at, webhook.sealed_secret = clock.now(), ""
        webhook.save()
        log_system(actor, actions.WEBHOOK_REMOVED, webhook, **_logged(webhook))


def send_test(*, actor: User, webhook_id: UUID) -> None:
    webhook = one(visible(actor).exclude(sealed_secret=""), pk=webhook_id)
    content: Figures = {"at": clock.now(), "fund": None, "subjects": []}
    posting.publish([(webhook, topics.WEBHOOK_TEST, content)])


def retry(*, actor: User, delivery_id: int | None = None) -> int:
    """One delivery, or all that the actor sees. Each is due at once, with all its attempts."""
    with system_attempt(actor, actions.RETRIED):
        troubles = visible_troubles(actor).filter(leased_until=None)
        if delivery_id is not None:
            delivery = one(Delivery.objects.filter(_delivered_for(actor)), pk=delivery_id)
            troubles = troubles.filter(pk=delivery.pk)
        count = troubles.update(state=DeliveryState.PENDING, attempts=0, due_at=timezone.now())
        if not count:
            raise ALREADY_DECIDED()
        log_system(actor, actions.RETRIED, count=count)
        return count


def _lock(actor: User, webhook_id: UUID) -> Webhook:
    return one(visible(actor).select_for_update(of=["self"], no_key=True), pk=webhook_id)


def _logged(webhook: Webhook) -> dict[str, str]:
    return {"address": webhook.address, "firm": webhook.firm.name}
