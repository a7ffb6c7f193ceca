import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from notifications import couriers, tasks
from notifications.models import Delivery
from notifications.services import sending
from portal.alerts import tasks as alert_tasks
from portal.alerts import topics, webhooks
from portal.celery import app
from tests.support.receivers import Receiver, message_for, subscribe, told


def at_once(work, times=4):
    together = threading.Barrier(times)

    def run(_n):
        together.wait()
        try:
            work()
        finally:
            connection.close()

    with ThreadPoolExecutor(times) as pool:
        list(pool.map(run, range(times)))


def test_sweeps_and_senders_running_at_once_tell_each_thing_once(committed_world):
    world, receiver = committed_world, Receiver()
    try:
        world.submitted()
        webhook = subscribe(world, receiver)
        world.move_to("14:30")
        at_once(alert_tasks.remind)
        assert told(topics.UNSIGNED_NEAR_CUTOFF) == ["checker", "maker"]
        assert message_for(world.maker, topics.UNSIGNED_NEAR_CUTOFF).count == 1

        for _n in range(10):
            webhooks.send_test(actor=world.admin, webhook_id=webhook.pk)
        at_once(lambda: sending.send_lane(webhook.pk))
        assert len({event["id"] for event in receiver.events}) == len(receiver.events) == 11
    finally:
        receiver.stop()


def test_a_hanging_receiver_holds_up_no_task_no_payment_and_no_other_receiver(
    committed_world, settings
):
    world, slow, prompt = committed_world, Receiver(), Receiver()
    settings.WEBHOOK_TIMEOUT = 120
    slow.answer = lambda out: slow.released.wait() and out.write(b"HTTP/1.1 204 X\r\n\r\n")
    try:
        assert world.fund
        hanging = subscribe(world, slow)
        subscribe(world, prompt)
        world.submitted(), world.submitted()
        started = couriers.dispatch()
        assert slow.asked.wait(60)
        assert prompt.asked.wait(60)

        tasks.send()
        assert world.executed().state == "executed"
        assert len(slow.requests) == 1
        assert not hanging.deliveries.filter(state="sent").exists()
    finally:
        slow.released.set()
        for courier in [each for each in threading.enumerate() if each.name == "courier"]:
            courier.join()
        slow.stop(), prompt.stop()
    assert len(started) == 2
    assert not Delivery.objects.exclude(fault=None).exists()


def test_every_scheduled_task_is_known_to_the_workers(settings):
    app.loader.import_default_modules()
    scheduled = {entry["task"] for entry in settings.CELERY_BEAT_SCHEDULE.values()}
    assert {"alerts.remind", "notifications.send"} <= scheduled <= set(app.tasks)
