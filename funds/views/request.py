from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

from funds.models import User


class PageRequest(HttpRequest):
    """A request as a page's view gets it: from a person who has passed both factors."""

    user: User
    htmx: HtmxDetails
