from celery.signals import task_success
from django.apps import AppConfig


class MonitoringConfig(AppConfig):
    name = "portal.monitoring"

    def ready(self) -> None:
        from portal.monitoring.heartbeats import after_task

        task_success.connect(after_task)
