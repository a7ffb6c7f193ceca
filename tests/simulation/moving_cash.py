"""Operators enter and approve receipts, freezes and charges."""

from decimal import Decimal

from common.refusals import Refusal
from ledger.rules import RequestKind
from ledger.services import requests
from tests.simulation.model import (
    CashMove,
    require,
)
from tests.simulation.scene import AMOUNTS, OPENING_CASH, Moves


class MovingCash(Moves):
    def __init__(self, scene):
        super().__init__(scene)
        self._cash_moves = []

    def choices(self):
        yield 5, self.move_cash

    def move_cash(self):
        if self._cash_moves and self.chance(0.15):
            move, request_id = self.random.choice(self._cash_moves[-3:])
        else:
            move, request_id = self._enter_cash()
        who = self.scene.usually("reviewer")
        self.note("approve", who, move)
        allowed = self.model.may_approve_cash(who, move)
        with self.scene.crashing(0.05):
            try:
                requests.approve(actor=self.people[who], request_id=request_id)
            except Refusal as refusal:
                self.reached[f"refused: {refusal.code}"] += 1
                require(not allowed, "refused without a cause", who, move, refusal)
        if any(each.action == "cash.approved" for each in self.watcher.new_events()):
            require(allowed, "a forbidden movement of cash was approved", who, move)
            self.model.approve_cash(move)
            self.reached[move.kind] += 1

    def _enter_cash(self):
        fund = self.random.choice(self.model.funds)
        is_rich = fund.book - fund.frozen > OPENING_CASH / 2
        weights = {"receipt": 3 if is_rich else 20, "freeze": 3, "unfreeze": 2, "charge": 1}
        kind = self.random.choices(list(weights), list(weights.values()))[0]
        # Besides the usual amounts, all that is frozen, and a fen more than is available.
        account = self.watcher.accounts[fund.code]
        edge = fund.frozen if kind == "unfreeze" else account.balance.available + Decimal("0.01")
        is_edge = edge and kind != "receipt" and self.chance(0.5)
        move = CashMove(fund, kind, edge if is_edge else self.random.choice(AMOUNTS), "operator")
        request = requests.enter(
            actor=self.world.operator,
            fund_code=fund.code,
            kind=RequestKind(kind),
            amount=move.amount,
            reference=f"MOVE{next(self.scene.serials)}",
        )
        self._cash_moves.append((move, request.pk))
        return move, request.pk
