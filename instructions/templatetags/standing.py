"""Joins the pages of standing authorities and of instructions, whose app lies above theirs."""

from django import template

from authorizations.models import StandingAuthority
from authorizations.queries import standing as authorities
from common import clock
from funds.models import User
from instructions.queries import standing

LATEST = 20

register = template.Library()


@register.inclusion_tag("standing/raised.html")
def raised_under(authority: StandingAuthority, reader: User) -> dict[str, object]:
    return {
        "instructions": standing.raised_under(reader, authority)[:LATEST],
        "used": standing.used_in_month(authority, clock.today()),
    }


@register.filter
def readable_by(authority: StandingAuthority, reader: User) -> bool:
    return authorities.visible(reader).filter(pk=authority.pk).exists()
