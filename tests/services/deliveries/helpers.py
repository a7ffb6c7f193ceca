from datetime import timedelta

from common import clock
from notifications.models import Delivery
from tests.support.receivers import deliver


def wait(world, **delay):
    world.move_to(clock.now() + timedelta(**delay))
    deliver()


def outcome():
    delivery = Delivery.objects.get()
    return delivery.state, delivery.fault and delivery.fault["key"]
