"""Settings that are the same in every installation."""

import django_stubs_ext

from portal.settings.deployment import *  # noqa: F403
from portal.settings.deployment import ASSETS_DIR
from portal.settings.mail import *  # noqa: F403
from portal.settings.monitoring import *  # noqa: F403
from portal.settings.schedule import *  # noqa: F403
from portal.settings.security import *  # noqa: F403

django_stubs_ext.monkeypatch()

INSTALLED_APPS = [
    "portal",
    "portal.evidence",
    "portal.monitoring",
    "recovery",
    "accounting",
    "banking",
    "portal.alerts",  # after the apps that listen to changes, so that it hears what they log
    "instructions",
    "authorizations",
    "supervision",
    "ledger",
    "funds",
    "notifications",
    "audit",
    "common",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_otp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "pgtrigger",
    "rest_framework",
]

MIDDLEWARE = [
    "portal.monitoring.middleware.ProbeMiddleware",
    "portal.monitoring.middleware.RequestLogMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "portal.middleware.PageHeadersMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "portal.middleware.LanguageMiddleware",
    "django.middleware.common.CommonMiddleware",
    "portal.middleware.RequestLimitsMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "portal.middleware.TimeoutMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "portal.demo.middleware.ArrivalMiddleware",
    "portal.middleware.SecondFactorMiddleware",
    "portal.middleware.RatesMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",  # reads the body, so it comes after those two
    "portal.middleware.RefusalMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "common.templatetags.display"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.context.page_frame",
            ],
        },
    }
]
FORM_RENDERER = "common.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
# The files are few and ship with the package, so an installation has no collecting step.
WHITENOISE_USE_FINDERS = True
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700

LANGUAGE_CODE = "zh-hans"
LANGUAGES = [("zh-hans", "中文"), ("en", "English")]
LOCALE_PATHS = [ASSETS_DIR / "locale"]
TIME_ZONE = "Asia/Shanghai"
USE_TZ = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["funds.api.access.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["funds.api.access.WithinRates", "funds.api.access.HasScope"],
    "DEFAULT_PARSER_CLASSES": ["common.api.parsers.BoundedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "common.api.pagination.Cursor",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "common.api.schema.Schema",
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "common.api.parsers.AlwaysJSON",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "common.api.problems.handle_exception",
    "NON_FIELD_ERRORS_KEY": "body",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Tuoguan API",
    "VERSION": "1",
    "DESCRIPTION": (
        "A fund manager instructs its custodian to pay. Create a token on your account page and "
        "send it as `Authorization: Bearer TOKEN`; it acts as you, within its scopes.\n\n"
        "Amounts are strings with two decimals, and times are ISO 8601 in Beijing time. "
        "Errors are RFC 9457 problem documents with a stable `code`. "
        "Every step on an instruction names the `digest` that you read."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "COMPONENT_SPLIT_PATCH": False,
    "SORT_OPERATIONS": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Choices stay inline: lifted out, the many called `state` and `kind` would each need a name.
    "POSTPROCESSING_HOOKS": [],
}
