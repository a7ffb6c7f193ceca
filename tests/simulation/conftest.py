import pytest


@pytest.fixture(autouse=True)
def _own_bank_folders(settings, tmp_path):
    settings.BANK_OUTGOING_DIR, settings.BANK_INCOMING_DIR = tmp_path / "out", tmp_path / "in"
    settings.BANK_OUTGOING_DIR.mkdir()
    settings.BANK_INCOMING_DIR.mkdir()
