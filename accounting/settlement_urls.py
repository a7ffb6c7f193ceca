from django.urls import include, path

from accounting.views import dividends, registrar, settlement

_SETTLEMENT = [
    path("", settlement.days, name="settlement"),
    path("account/", settlement.propose_account, name="propose_clearing_account"),
    path("account/<uuid:pk>/confirm/", settlement.confirm_account, name="confirm_clearing_account"),
    path("account/<uuid:pk>/drop/", settlement.drop_account, name="drop_clearing_account"),
    path("figures/", registrar.figures, name="registrar_figures"),
    path("figures/send/", registrar.send, name="send_registrar_figures"),
    path("figures/preview/", registrar.preview, name="preview_registrar_figures"),
    path("figures/import/", registrar.send_previewed, name="import_registrar_figures"),
    path("figures/template/", registrar.template, name="registrar_template"),
]
_DIVIDENDS = [
    path("", dividends.listing, name="dividends"),
    path("propose/", dividends.propose, name="propose_dividend"),
    path("<uuid:pk>/", dividends.detail, name="dividend"),
    *(
        path(f"<uuid:pk>/{step}/", dividends.take_step, {"step": step}, name=f"{step}_dividend")
        for step in ("send", "approve", "decline", "withdraw")
    ),
]

urlpatterns = [
    path("funds/<slug:code>/settlement/", include(_SETTLEMENT)),
    path("funds/<slug:code>/dividends/", include(_DIVIDENDS)),
]
