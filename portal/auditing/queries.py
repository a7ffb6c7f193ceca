"""What an auditor may read."""

from django.db.models import Q
from django.utils.translation import gettext as _

from audit.models import SYSTEM_CHAIN
from funds.models import Fund, User
from funds.queries import visible_chains


def chain_names(actor: User) -> dict[str, str]:
    names = every_chain_name()
    return {key: names[key] for key in visible_chains(actor) if key in names}


def every_chain_name() -> dict[str, str]:
    names = {fund.audit_key: str(fund) for fund in Fund.objects.all()}
    return names | {SYSTEM_CHAIN: _("The portal as a whole")}


def usernames_matching(text: str) -> list[str]:
    """Never empty for a search: a name that nobody has must find nothing, not everything."""
    if not text:
        return []
    people = User.objects.filter(Q(name__icontains=text) | Q(username__iexact=text))
    return [text, *people.values_list("username", flat=True)]
