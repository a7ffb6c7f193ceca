"""Logins, keys and limits. docs/security.md says what they guarantee."""

from datetime import timedelta

from portal.settings.deployment import DATA_DIR, env
from portal.stack.folder import DataFolder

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
SESSION_COOKIE_AGE = 10 * 60 * 60
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
CSRF_FAILURE_VIEW = "portal.views.errors.csrf_failure"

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
