"""How notifications leave the portal. Without an SMTP host no mail is stored or sent."""

from ipaddress import ip_network

import environ
from django.core.exceptions import ImproperlyConfigured

_env = environ.Env()

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_security = _env.str("TUOGUAN_SMTP_SECURITY", "") or "starttls"
if _security not in _PORTS:
    raise ImproperlyConfigured(f"TUOGUAN_SMTP_SECURITY must be one of: {', '.join(_PORTS)}.")
_port = _env.str("TUOGUAN_SMTP_PORT", "") or str(_PORTS[_security])
if not (_port.isdecimal() and 0 < int(_port) < 2**16):
    raise ImproperlyConfigured("TUOGUAN_SMTP_PORT must be a number from 1 to 65535.")

EMAIL_HOST = _env.str("TUOGUAN_SMTP_HOST", "")
EMAIL_PORT = int(_port)
EMAIL_USE_TLS = _security == "starttls"
EMAIL_USE_SSL = _security == "tls"
EMAIL_HOST_USER = _env.str("TUOGUAN_SMTP_USER", "")
# Read directly, since django-environ takes a leading $ for the name of another variable.
EMAIL_HOST_PASSWORD = _env.ENVIRON.get("TUOGUAN_SMTP_PASSWORD", "")
EMAIL_TIMEOUT = 15
DEFAULT_FROM_EMAIL = _env.str("TUOGUAN_MAIL_FROM", "")
if EMAIL_HOST and "@" not in DEFAULT_FROM_EMAIL:
    raise ImproperlyConfigured("With TUOGUAN_SMTP_HOST, TUOGUAN_MAIL_FROM must be an address.")

WEBHOOK_TIMEOUT = 10
# Private networks stay open, since a bank's receivers are on them. Link-local, unspecified and
# multicast addresses are never a receiver's.
_NEVER = ["169.254.0.0/16", "fe80::/10", "0.0.0.0/8", "::/128", "224.0.0.0/4", "ff00::/8"]
try:
    WEBHOOK_BLOCKED_NETWORKS = [
        ip_network(each.strip())
        for each in _NEVER + _env.list("TUOGUAN_WEBHOOK_BLOCKED_NETWORKS", default=[])
    ]
except ValueError as error:
    raise ImproperlyConfigured(f"TUOGUAN_WEBHOOK_BLOCKED_NETWORKS: {error}.") from None
