from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier

from django.db import connection

from common.refusals import Refusal
from instructions.models import Import, Instruction
from instructions.services import import_writing, importing
from tests.support.import_pages import as_csv, payments


def test_two_uploads_of_one_file_each_confirmed_twice_at_once_import_it_once(
    committed_world, monkeypatch
):
    maker, content = committed_world.maker, as_csv(committed_world.fund.code, payments(3))
    sources = [importing.upload(actor=maker, name="a.csv", content=content) for _ in range(2)]
    both_checked = Barrier(2, timeout=60)

    def write_together(*args):
        both_checked.wait()
        import_writing.write_import(*args)

    def confirm(source):
        with suppress(Refusal):
            importing.confirm(actor=maker, import_id=source.pk, digest=source.digest)
        connection.close()

    monkeypatch.setattr(importing, "write_import", write_together)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(confirm, sources * 2))

    assert Instruction.objects.count() == 3
    assert list(Import.objects.get(state="ready").to_acknowledge) == ["repeated_import"]
