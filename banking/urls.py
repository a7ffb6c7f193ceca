from django.urls import path

from banking.views import payment_files

app_name = "banking"

urlpatterns = [
    path("bank/", payment_files.files, name="files"),
    path("bank/files/<int:pk>/", payment_files.file, name="file"),
    path("bank/files/<int:pk>/content/", payment_files.file_content, name="file_content"),
    path("bank/answers/", payment_files.answers, name="answers"),
    path("bank/answers/<int:pk>/", payment_files.answer, name="answer"),
    path("bank/answers/<int:pk>/content/", payment_files.answer_content, name="answer_content"),
    path("bank/exceptions/", payment_files.exceptions, name="exceptions"),
    path("bank/exceptions/<int:pk>/", payment_files.exception, name="exception"),
]
