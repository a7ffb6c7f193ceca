"""Logins, keys and limits. docs/security.md says what they guarantee."""

from datetime import timedelta

from django.core.exceptions import ImproperlyConfigured

from portal.settings.deployment import DATA_DIR, SECURE_HSTS_SECONDS, env
from portal.stack.folder import DataFolder


def _number(name: str, default: int, least: int = 0) -> int:
    given = env.str(name, "") or str(default)
    if not (given.isdecimal() and least <= int(given) < 10**9):
        raise ImproperlyConfigured(f"{name} must be a whole number, {least} or more.")
    return int(given)


ENCRYPTION_KEYS = env.str("TUOGUAN_ENCRYPTION_KEYS", "").replace(",", " ").split()
ENCRYPTION_KEY_FILE = DataFolder(DATA_DIR).encryption_keys

AUTH_USER_MODEL = "funds.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
PASSWORD_HASHERS = ["common.passwords.Argon2Hasher"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "login"
IDLE_SECONDS = 60 * _number("TUOGUAN_IDLE_MINUTES", 30, least=5)
SESSION_COOKIE_AGE = LOGIN_SECONDS = 12 * 60 * 60
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
CSRF_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "portal.views.errors.csrf_failure"
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = bool(SECURE_HSTS_SECONDS)

RATE_LIMITS = {
    "logins": _number("TUOGUAN_LOGINS_PER_MINUTE", 300),
    "api": _number("TUOGUAN_API_CALLS_PER_MINUTE", 60_000),
    "documents": _number("TUOGUAN_DOCUMENTS_PER_MINUTE", 120),
    "uploads": _number("TUOGUAN_UPLOADS_PER_MINUTE", 300),
    "upload_mb": _number("TUOGUAN_UPLOAD_MB_PER_DAY", 1024),
}
# The list that gunicorn reads too.
TRUSTED_PROXIES = env.str("FORWARDED_ALLOW_IPS", "127.0.0.1,::1").replace(",", " ").split()

# A whole office shares one address, so the lock is on the account.
AXES_LOCKOUT_PARAMETERS = ["username"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# Otherwise a person who tried again too soon would start the quarter of an hour anew.
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_CALLABLE = "portal.views.errors.locked_out"
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
