import pgtrigger
from django.db import models
from django.db.models import Q

from accounting.models.dividends import Dividend
from accounting.models.settlement import Settlement
from common.db import never_deleted
from funds.models import Fund
from instructions.rules.states import OPEN, State

# While an instruction or one of its amendments is in such a state, it may pay or has paid.
ALIVE = (*OPEN, State.EXECUTED)


class Payout(models.Model):
    """One try at paying a net redemption or a dividend: an instruction and its amendments."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="payouts")
    settlement = models.ForeignKey(Settlement, models.PROTECT, related_name="payouts", null=True)
    dividend = models.ForeignKey(Dividend, models.PROTECT, related_name="payouts", null=True)
    lineage = models.UUIDField(unique=True)
    ended_at = models.DateTimeField(null=True)
    # A person or the bank stopped it, so the next try is not made without signatures.
    was_stopped = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(settlement=None) ^ Q(dividend=None), name="pays_one_debt"
            ),
            *(
                models.UniqueConstraint(
                    fields=[debt], condition=Q(ended_at=None), name=f"one_payout_per_{debt}"
                )
                for debt in ("settlement", "dividend")
            ),
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="identity_frozen", fields=["fund", "settlement", "dividend", "lineage"]
            ),
            pgtrigger.Trigger(
                name="ends_only_unpaid",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                func=f"""
                    IF NEW.ended_at IS NOT NULL AND EXISTS (
                        SELECT FROM instructions_instruction WHERE lineage = NEW.lineage
                        AND state IN {tuple(state.value for state in ALIVE)}
                    ) THEN RAISE EXCEPTION 'its instruction may pay or has paid'; END IF;
                    RETURN NEW;
                """,
            ),
        ]

    def __str__(self) -> str:
        return str(self.lineage)
