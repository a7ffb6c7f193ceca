from django.urls import path

from portal.alerts.views import inbox, webhooks

app_name = "notifications"
urlpatterns = [
    path("", inbox.inbox, name="inbox"),
    path("<int:pk>/open/", inbox.open_message, name="open"),
    path("read-up-to/<int:up_to>/", inbox.mark_all_read, name="mark_all_read"),
    path("mail/", inbox.choose_mail, name="choose_mail"),
    path("webhooks/", webhooks.allow_list, name="webhooks"),
    path("webhooks/<uuid:pk>/secret/<int:seen>/", webhooks.issue_secret, name="issue_secret"),
    path("webhooks/<uuid:pk>/test/", webhooks.send_test, name="test_webhook"),
    path("webhooks/<uuid:pk>/remove/", webhooks.remove, name="remove_webhook"),
    path("deliveries/", webhooks.deliveries, name="deliveries"),
    path("deliveries/retry/", webhooks.retry, name="retry_all"),
    path("deliveries/<int:pk>/retry/", webhooks.retry, name="retry"),
]
