from django.contrib.postgres.fields import ArrayField
from django.db import models

from common.db import never_deleted
from funds.rules.calendar import Year


class CalendarYear(models.Model):
    year = models.PositiveSmallIntegerField(primary_key=True)
    holidays = ArrayField(models.DateField())
    make_up_days = ArrayField(models.DateField())
    exchange_closures = ArrayField(models.DateField())
    provisional = models.BooleanField()  # of the exchange days

    class Meta:
        ordering = ["year"]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return str(self.year)

    @property
    def audit_key(self) -> str:
        return f"calendar:{self.year}"

    @property
    def days(self) -> Year:
        return Year(
            frozenset(self.holidays),
            frozenset(self.make_up_days),
            frozenset(self.exchange_closures),
        )
