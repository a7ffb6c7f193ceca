from django.urls import path

from instructions.views import batch, composing, detail, imports, listing

app_name = "instructions"
urlpatterns = [
    path("", listing.search, name="list"),
    path("new/", composing.new, name="new"),
    path("paper/", composing.key_paper, name="key_paper"),
    path("clearing/", composing.key_clearing, name="key_clearing"),
    path("templates/<uuid:pk>/delete/", composing.delete_template, name="delete_template"),
    path("imports/", imports.start, name="imports"),
    path("imports/template/", imports.download_template, name="import_template"),
    path("imports/<uuid:pk>/", imports.detail, name="import"),
    path("imports/<uuid:pk>/file/", imports.download_file, name="import_file"),
    path("references/", batch.reference_table, name="references"),
    path("batch/<slug:name>/", batch.batch, name="batch"),
    path("<uuid:pk>/", detail.detail, name="detail"),
    path("<uuid:pk>/edit/", composing.edit, name="edit"),
    path("<uuid:pk>/amend/", composing.amend, name="amend"),
    path("<uuid:pk>/inspect/", detail.inspect, name="inspect"),
    path("<uuid:pk>/scan/<int:number>/", detail.scan_page, name="scan_page"),
    path("<uuid:pk>/files/<uuid:file_id>/", detail.file, name="file"),
    path("<uuid:pk>/steps/<slug:name>/", detail.take_step, name="step"),
]
