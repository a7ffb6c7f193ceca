from django.conf import settings
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from common import clock
from common.api.fields import Input, InstantField, validated
from portal.demo import time_travel
from portal.demo.access import demo_only


class DemoClockSerializer(Input):
    now = InstantField()


class ClockView(APIView):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(
        summary="Move the demo's clock forward",
        tags=["demo"],
        request=DemoClockSerializer,
        responses=DemoClockSerializer,
        exclude=not settings.DEMO,
    )
    def post(self, request: Request) -> Response:
        """Needs no token. Whatever has fallen due or expired by then is reviewed at once."""
        time_travel.move_to(validated(DemoClockSerializer, request.data)["now"])
        return Response(DemoClockSerializer({"now": clock.now()}).data)


urlpatterns = [path("clock/", demo_only(ClockView.as_view()), name="demo_clock")]
