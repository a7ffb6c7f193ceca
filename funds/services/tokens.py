"""API tokens. Only a hash is stored, so a secret is shown once."""

import secrets
from collections.abc import Collection
from datetime import timedelta

from django.utils import timezone

from audit.services import log_system, log_system_refusal, system_attempt
from common.text import NAME_LIMIT, check_text
from funds import actions, queries, refusals
from funds.models import ApiToken, User
from funds.rules.vocabulary import SCOPES_OF, Role, Scope
from funds.services.credentials import verify_code

LONGEST_LIFE_DAYS = 365


def create_token(*, actor: User, name: str, scopes: Collection[Scope], days: int, code: str) -> str:
    verify_code(actor=actor, code=code, purpose=actions.TOKEN_CREATED)
    with system_attempt(actor, actions.TOKEN_CREATED, actor):
        check_text(name, NAME_LIMIT, field="name")
        allowed = SCOPES_OF[Role(actor.role)]
        if not scopes or not set(scopes) <= set(allowed):
            raise refusals.SCOPE_NOT_YOURS(field="scopes", scope=allowed)
        if not 1 <= days <= LONGEST_LIFE_DAYS:
            raise refusals.BAD_LIFETIME(field="days", limit=LONGEST_LIFE_DAYS)
        secret = f"tg_{secrets.token_urlsafe(32)}"
        now = timezone.now()
        token = ApiToken.objects.create(
            owner=actor,
            name=name,
            secret_hash=queries.hash_secret(secret),
            ending=secret[-4:],
            scopes=[scope for scope in allowed if scope in scopes],
            created_at=now,
            expires_at=now + timedelta(days=days),
        )
        log_system(actor, actions.TOKEN_CREATED, actor, name=name, scope=token.scopes, days=days)
        return secret


def revoke_token(*, actor: User, token_id: int) -> None:
    with system_attempt(actor, actions.TOKEN_REVOKED, actor):
        token = queries.one(actor.tokens.select_for_update(), pk=token_id)
        if token.revoked_at is None:
            token.revoked_at = timezone.now()
            token.save(update_fields=["revoked_at"])
            log_system(actor, actions.TOKEN_REVOKED, actor, name=token.name)


def require_scope(token: ApiToken, scopes: Collection[Scope]) -> None:
    """Any one of the scopes will do."""
    if not set(scopes) & set(token.scopes):
        refusal = refusals.SCOPE_MISSING(scope=list(scopes))
        log_system_refusal(token.owner, actions.TOKEN_USED, refusal, token.owner)
        raise refusal
