"""The API's description. It holds no data, so it needs no login."""

from functools import cache

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect
from django.template.loader import render_to_string
from django.urls import is_valid_path
from django.utils import translation
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from common.refusals import NOT_FOUND


@cache
def schema_document() -> bytes:
    """Made once, since it is slow to make and anyone may ask for it."""
    with translation.override("en"):
        schema = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
        return bytes(OpenApiJsonRenderer().render(schema))


class OpenView(APIView):
    authentication_classes = ()
    permission_classes = ()
    schema = None


class SchemaView(OpenView):
    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(schema_document(), content_type="application/json")


class ReferenceView(OpenView):
    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(render_to_string("portal/api_reference.html"))


@csrf_exempt
@login_not_required
def add_slash(request: HttpRequest) -> HttpResponse:
    """Django's own redirect would turn a POST into a GET, whose 200 looks like success."""
    if not is_valid_path(f"{request.path_info}/"):
        raise NOT_FOUND()
    address = request.get_full_path(force_append_slash=True)
    return HttpResponsePermanentRedirect(address, preserve_request=True)
