"""Run as a program beside a running `serve`: what a new installation's people do first."""

import json
import os
from unittest.mock import patch

import django

ADMINISTRATORS = ("admin", "admin2")


def populate():
    """Prints the tokens, and the code of a fund on each rail."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    django.setup()
    from funds.models import User
    from funds.rules.vocabulary import Rail
    from funds.services import setup
    from instructions.services.rails import set_rail
    from tests.support.api import token_for
    from tests.support.world import World

    administrators = User.objects.filter(username__in=ADMINISTRATORS)
    with patch.object(setup, "install", return_value=administrators):
        world = World(traveller=None)
    funds = {rail: world.add_fund().code for rail in Rail}
    set_rail(actor=world.admin, fund_code=funds[Rail.ISO20022], rail=Rail.ISO20022, reason="Agreed")
    names = ("maker", "checker", "operator", "reviewer")
    print(json.dumps({"funds": funds, "tokens": {n: token_for(getattr(world, n)) for n in names}}))


if __name__ == "__main__":
    populate()
