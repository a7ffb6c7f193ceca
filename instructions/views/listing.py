from django.http import HttpResponse
from django.shortcuts import render

from common.paging import page_of
from funds.views.request import PageRequest
from instructions.forms.search import SearchForm


def search(request: PageRequest) -> HttpResponse:
    form = SearchForm(request.user, request.GET)
    page = page_of(form.results(), request, key="sequence")
    return render(request, "instructions/list.html", {"form": form, "page": page})
