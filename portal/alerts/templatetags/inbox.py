from django import template

from funds.models import User
from notifications import queries

register = template.Library()


@register.simple_tag
def unread_count(user: User) -> str:
    """Empty when there is nothing to read."""
    count = queries.unread_count(user.pk)
    return f"{queries.MOST_COUNTED}+" if count > queries.MOST_COUNTED else str(count or "")
