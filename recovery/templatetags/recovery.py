from django import template

from funds.models import User
from recovery import queries

register = template.Library()


@register.simple_tag
def count_paused_funds(user: User) -> int:
    return len(queries.paused_fund_ids(user))
