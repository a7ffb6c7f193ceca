"""What beat starts, and how often."""

from portal.settings.deployment import DEMO

# Tasks for each connection to the database. Connecting takes longer than judging an instruction.
CELERY_DB_REUSE_MAX = 1000
CELERY_TIMEZONE = "Asia/Shanghai"
# An interval needs no memory of earlier runs, so there is no file for a crash to corrupt.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
_SWEEP_SECONDS = 5
CELERY_BEAT_SCHEDULE = {
    "send_payments": {"task": "banking.send_payments", "schedule": 3, "options": {"expires": 10}},
    "read_answers": {"task": "banking.read_answers", "schedule": 3, "options": {"expires": 10}},
    "import": {"task": "instructions.import_files", "schedule": 10, "options": {"expires": 20}},
    "fees": {"task": "accounting.raise_fees", "schedule": 30, "options": {"expires": 60}},
    "remind": {"task": "alerts.remind", "schedule": 15, "options": {"expires": 30}},
    "settle": {"task": "accounting.settle", "schedule": 30, "options": {"expires": 60}},
    "chase": {"task": "alerts.chase_settlement", "schedule": 60, "options": {"expires": 120}},
    "forecast": {"task": "alerts.warn_of_shortfalls", "schedule": 120, "options": {"expires": 240}},
    "sign": {"task": "evidence.sign", "schedule": 30, "options": {"expires": 60}},
    "evidence": {"task": "evidence.work", "schedule": 20, "options": {"expires": 40}},
    "forget": {"task": "portal.forget_ended", "schedule": 600, "options": {"expires": 600}},
    "send": {"task": "notifications.send", "schedule": 5, "options": {"expires": 10}},
    "sweep": {
        "task": "instructions.sweep",
        "schedule": _SWEEP_SECONDS,
        # Each sweep does the work of all that were missed, so a backlog is simply dropped.
        "options": {"expires": 2 * _SWEEP_SECONDS},
    },
}
if DEMO:
    CELERY_BEAT_SCHEDULE["bank"] = {"task": "demo.bank", "schedule": 4, "options": {"expires": 10}}
