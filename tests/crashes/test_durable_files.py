import os
from pathlib import Path

from django.core.files.storage import default_storage

from common.models import StoredFile
from tests.support.world import png


def test_an_upload_is_on_the_disk_before_a_row_names_it(world, monkeypatch):
    rows_before, flushed = StoredFile.objects.count(), set()

    def fsync(descriptor):
        assert StoredFile.objects.count() == rows_before
        flushed.add(os.fstat(descriptor).st_ino)

    monkeypatch.setattr(os, "fsync", fsync)
    path = Path(default_storage.path(world.file(content=png("red")).path))

    assert flushed >= {each.stat().st_ino for each in (path, path.parent, path.parent.parent)}
