from django.urls import path

from portal.printing import views

app_name = "printing"
urlpatterns = [
    path("instructions/<uuid:pk>/voucher.pdf", views.voucher, name="voucher"),
    path("instructions/<uuid:pk>/receipt.pdf", views.receipt, name="receipt"),
    path("notices/<uuid:pk>/notice.pdf", views.notice, name="notice"),
]
