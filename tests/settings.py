"""The settings of a real installation, in a folder that lasts for one test run."""

import atexit
import os
import secrets
import shutil
import tempfile

from portal.stack.folder import DataFolder
from scripts import catalogue

# Started without ./run, pytest would otherwise see old translations, or none.
if catalogue.is_stale():
    catalogue.compile_to(catalogue.COMPILED)

# Set before the import below, so that no test can reach a developer's own data or servers.
os.environ["TUOGUAN_DATA"] = tempfile.mkdtemp(prefix="tuoguan-test-")
atexit.register(shutil.rmtree, os.environ["TUOGUAN_DATA"], ignore_errors=True)

from portal.settings import *  # noqa: E402, F403
from portal.settings import CELERY_BROKER_TRANSPORT_OPTIONS, DATABASES  # noqa: E402

DataFolder.locate().renew_encryption_key()
SECRET_KEY = secrets.token_hex(32)
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
IDLE_SECONDS = LOGIN_SECONDS = 400 * 24 * 60 * 60  # tests move real time, by months
EMAIL_HOST = ""  # never a developer's own mail server
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = False

# Several runs may share the servers that DATABASE_URL and REDIS_URL name.
_RUN = f"test_tuoguan_{secrets.token_hex(6)}"
DATABASES["default"].update(TEST={"NAME": _RUN}, CONN_MAX_AGE=0)
CELERY_BROKER_TRANSPORT_OPTIONS["global_keyprefix"] = f"{_RUN}:"
# Otherwise every test client would index all static files before its first request.
WHITENOISE_AUTOREFRESH = True
