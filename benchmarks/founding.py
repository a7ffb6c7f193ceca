"""Run as a child: fills a new database with the tests' small custodian, and leaves its keys."""

import json
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import django
import time_machine
from django.core.management import call_command

from portal.stack.demo_schema import migrate_if_new

USERS = ("maker", "checker", "operator", "reviewer", "auditor")
CASH = "900000000000.00"


def main(fund_count: int, history: int, target: Path) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    django.setup()
    migrate_if_new()
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    support = import_module("tests.support.world")
    with time_machine.travel(support.at(support.START), tick=False) as traveller:
        world = support.World(traveller)
        funds = [world.add_fund(cash=CASH, notice=False) for _each in range(fund_count)]
        world.give_notice(*funds)
        world.work()
        if history:
            originals = [_paid_and_rejected(world, fund) for fund in funds]
            import_module("benchmarks.history").write(originals, history)
        cast = {
            "users": {name: _access(world, getattr(world, name)) for name in USERS},
            "funds": [fund.code for fund in funds],
            "payee": vars(support.PAYEE),
        }
    target.write_text(json.dumps(cast))


def _paid_and_rejected(world: Any, fund: Any) -> tuple[Any, Any]:
    from instructions.services import holds
    from instructions.services.steps import Seen, only

    judged = world.judged(fund=fund)
    seen = [Seen(judged.pk, judged.digest)]
    rejected = only(holds.reject(actor=world.operator, seen=seen, reason="管理人来电要求不予执行"))
    return world.executed(fund=fund), rejected


def _access(world: Any, user: Any) -> dict[str, str]:
    cookies = world.client(user, language="zh-hans").cookies
    return {
        "token": import_module("tests.support.api").token_for(user),
        "cookie": "; ".join(f"{name}={each.value}" for name, each in cookies.items()),
    }


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
