"""Chooses moves at random, and compares the portal with the model after each."""

from datetime import date, datetime, time, timedelta
from unittest.mock import patch

from celery import current_app

from funds.models import Fund
from portal.evidence.agreement import disagreements
from tests.simulation.authorizing import Authorizing
from tests.simulation.instructing import Instructing
from tests.simulation.model import (
    CUTOFF,
    require,
)
from tests.simulation.moving_cash import MovingCash
from tests.simulation.scene import Scene
from tests.simulation.working import Working

# The model's calendar is Monday to Friday, which is right until New Year.
LAST_DAY = date(2026, 12, 24)


class Machine:
    """One seed always makes the same run."""

    def __init__(self, world, seed):
        self.seed, self.moves = seed, 0
        self.scene = scene = Scene(world, seed)
        self.model, self.random, self.reached = scene.model, scene.random, scene.reached
        self._workers = Working(scene)
        self._kinds = [Instructing(scene), MovingCash(scene), Authorizing(scene), self._workers]

    def run(self, moves, *, until_reached=frozenset()):
        """Goes on, for up to four times as long, until all of `until_reached` has happened."""
        try:
            with patch.object(current_app, "send_task", self._workers.send_task):
                self.scene.look()
                while (missing := until_reached - self.reached.keys()) or self.moves < moves:
                    require(self.moves < 4 * moves, "the run never reached", missing)
                    self._move()
                self._workers.catch_up()
            self.scene.watcher.verify_chains()
            alarms = [each for fund in Fund.objects.all() for each in disagreements(fund)]
            require(not alarms, "the nightly check raises no false alarm", alarms)
        except Exception as error:
            heading = f"Seed {self.seed}, move {self.moves}. The last moves:"
            error.add_note("\n".join([heading, *self.scene.latest]))
            raise

    def _move(self):
        self.moves += 1
        self.scene.set_clock(self.model.now + timedelta(seconds=self.random.randint(1, 20)))
        choices = [choice for kind in self._kinds for choice in kind.choices()]
        choices.append((5 if self.model.now.time() > CUTOFF else 1, self._jump))
        weights, moves = zip(*choices, strict=True)
        self.random.choices(moves, weights)[0]()
        self.scene.look()

    def _jump(self):
        now = self.model.now
        cutoff = datetime.combine(now, CUTOFF, now.tzinfo)
        midnight = datetime.combine(now + timedelta(days=1), time(), now.tzinfo)
        morning = midnight + timedelta(days={4: 2, 5: 1}.get(now.weekday(), 0), hours=9)
        moments = [
            now + timedelta(minutes=31),
            cutoff - timedelta(seconds=30),
            cutoff + timedelta(seconds=1),
            midnight - timedelta(seconds=30),
            morning,
        ]
        ahead = [each for each in moments if now < each and each.date() <= LAST_DAY]
        if now > cutoff and morning in ahead and self.scene.chance(0.7):
            ahead = [morning]
        self.scene.set_clock(self.random.choice(ahead or [now]))
        self.scene.note("jump")
