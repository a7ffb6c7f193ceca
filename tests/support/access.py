"""Inviting people and letting them in, through the real services."""

from urllib.parse import parse_qs, urlsplit

from funds import queries
from funds.rules.vocabulary import Role
from funds.services import access, invitations
from funds.services.setup import Person

PASSWORD = "correct horse battery"


def propose(world, username="newcomer", role=Role.STAFF, *, firm=None, by=None):
    person = Person(username=username, name=username.title(), role=role)
    firm = firm or (world.custodian if role is Role.OPERATOR else world.manager)
    return access.propose_person(actor=by or world.admin, firm_code=firm.code, person=person)


def approve(world, request):
    return access.approve(actor=world.admin2, request_id=request.pk)


def key_in(link):
    return parse_qs(urlsplit(link).query)["key"][0]


def both_parts(request):
    """The key and the activation code of an approved request, from those who hold them."""
    invitation = queries.open_invitations().get(request=request)
    link = invitations.link_shown_to(request.decided_by, invitation)
    return {"key": key_in(link), "code": invitations.code_shown_to(request.proposed_by, invitation)}


def manager_admin(world, username="their_admin"):
    return world.add_person(username, world.manager, Role.ADMIN)
