import logging
import time
import uuid
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.utils.crypto import constant_time_compare
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from portal.middleware import Middleware
from portal.monitoring import logs, metrics, probes

logger = logging.getLogger("tuoguan.requests")


class ProbeMiddleware(Middleware):
    """Stands before all else: probes come over plain HTTP, and name the process's own address."""

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        answer = _ROUTES.get(request.path.removesuffix("/"))
        if answer is None or request.method not in ("GET", "HEAD"):
            return self.get_response(request)
        response = answer(request)
        response["Cache-Control"] = "no-store"
        return response


def _health(request: HttpRequest) -> HttpResponse:
    """Asks no server, since restarting this process would cure none."""
    return JsonResponse({"alive": True})


def _readiness(request: HttpRequest) -> HttpResponse:
    ready, checks = probes.readiness()
    status = HTTPStatus.OK if ready else HTTPStatus.SERVICE_UNAVAILABLE
    return JsonResponse({"ready": ready, "checks": checks}, status=status)


def _metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        return _refuse(HTTPStatus.NOT_FOUND, "Metrics are off until TUOGUAN_METRICS_TOKEN is set.")
    given = request.headers.get("Authorization", "")
    if not constant_time_compare(given, f"Bearer {settings.METRICS_TOKEN}"):
        response = _refuse(HTTPStatus.UNAUTHORIZED, "Send the metrics token as a bearer token.")
        response["WWW-Authenticate"] = "Bearer"
        return response
    return HttpResponse(generate_latest(metrics.Portal()), content_type=CONTENT_TYPE_PLAIN_0_0_4)


def _refuse(status: HTTPStatus, why: str) -> HttpResponse:
    return HttpResponse(f"{why}\n", content_type="text/plain", status=status)


_ROUTES = {"/healthz": _health, "/readyz": _readiness, "/metrics": _metrics}


class RequestLogMiddleware(Middleware):
    """Logs the route's pattern, because an address can hold an account number or a key."""

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        began, request_id = time.monotonic(), uuid.uuid4().hex
        with logs.within_request(request_id):
            response = self.get_response(request)
            if logger.isEnabledFor(logging.INFO):
                facts = {
                    "method": request.method,
                    "route": request.resolver_match.route if request.resolver_match else None,
                    "status": response.status_code,
                    "milliseconds": round((time.monotonic() - began) * 1000),
                }
                logger.info("Request answered.", extra={"facts": facts})
        response["X-Request-Id"] = request_id
        return response
