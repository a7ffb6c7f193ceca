"""What each process writes to standard error."""

from portal.settings.deployment import env

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": env.str("TUOGUAN_LOG_LEVEL", "WARNING").upper()},
    "loggers": {
        # Django's own handlers keep errors off the console unless DEBUG is on.
        "django": {"handlers": [], "level": "NOTSET"},
        "axes": {"level": "ERROR"},
    },
}
