from django.db import models


class Heartbeat(models.Model):
    """When a recurring job last ran to its end. The time is a real one, not a demo's."""

    job = models.CharField(primary_key=True, max_length=100)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.job
