"""Notices start, change and end, and signatories are suspended."""

from contextlib import suppress
from datetime import timedelta

from authorizations.rules.authority import Tier
from authorizations.services import preparing, suspending
from common.refusals import Refusal
from funds.rules.vocabulary import Role
from tests.simulation.model import (
    STAFF,
    Notice,
    Order,
    Payment,
)
from tests.simulation.scene import AMOUNTS, Moves
from tests.support import notices


class Authorizing(Moves):
    def __init__(self, scene):
        super().__init__(scene)
        world = self.world
        self._clerks = [world.add_person(f"clerk{n}", world.manager, Role.ADMIN) for n in "12"]
        self._give_notice(self.model.funds)

    def choices(self):
        yield 0.5 if all(map(self._is_fully_staffed, self.model.funds)) else 4, self.change_notice
        yield 0.4, self.suspend_signatory

    def change_notice(self):
        funds = self.random.sample(self.model.funds, self.random.randint(1, 2))
        starts_in = timedelta(minutes=self.random.choice([0, 0, 5, 60]))
        lasts = timedelta(minutes=90) if self.chance(0.15) else None
        self._give_notice(funds, starts_in, lasts)

    def _give_notice(self, funds, starts_in=timedelta(), lasts=None):
        world, choice, starts = self.world, self.random.choice, self.model.now + starts_in
        roles = {name: name for name in STAFF[:3]}
        roles["deputy"] = choice(STAFF[:3])
        limits = {"deputy": choice(AMOUNTS)}
        if self.chance(0.4):  # the deputy takes over from somebody
            del roles[roles["deputy"]], limits["deputy"]
        ends = starts + lasts if lasts else None
        notice = Notice(self.model.now, starts, ends, roles, limits, choice(AMOUNTS[2:]))
        self.note("notice", *(each.code for each in funds), notice)
        content = world.notice_content(
            *(world.manager.funds.get(code=each.code) for each in funds),
            signatories=[
                world.appoint(self.people[name], role, limit=limits.get(name))
                for name, role in roles.items()
            ],
            tiers=[Tier(notice.approver_above, 1, 1, 0), Tier(None, 1, 1, 1)],
            stated_at=starts,
            ends_at=ends,
        )
        first, second = self._clerks
        prepared = preparing.prepare(actor=first, content=content)
        sent = preparing.send(actor=second, notice_id=prepared.pk)
        notices.confirm(world, notices.call_back(world, sent), waiver="Urgent")
        for fund in funds:
            fund.notices.append(notice)

    def suspend_signatory(self):
        name = self.random.choice(STAFF)
        self.note("suspend signatory", name)
        with suppress(Refusal):  # if they are suspended already
            suspending.suspend(actor=self.world.operator, username=name, reason="Has left")
            self.model.suspensions.append((name, self.model.now))

    def _is_fully_staffed(self, fund):
        large = Payment("", fund, Order(AMOUNTS[-1], self.model.today, "", True, None), "")
        return {self.model.role(name, large) for name in STAFF} >= set(STAFF[:3])
