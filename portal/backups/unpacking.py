"""Puts a backup's files and keys into an empty data folder. It needs no Django."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from portal.backups.archive import FOLDER, Reader, sync
from portal.stack import StackError
from portal.stack.folder import DataFolder
from portal.stack.installing import NOT_CONTENT


@contextmanager
def unpacked(reader: Reader, folder: DataFolder) -> Iterator[None]:
    """The folder becomes an installation only if the block succeeds. Otherwise it is emptied."""
    names = {n.removeprefix(FOLDER) for n in reader.manifest.members if n.startswith(FOLDER)}
    last = names & {folder.installation.name, folder.demo_accounts.name}
    with folder.held():
        if {path.name for path in folder.path.iterdir()} - NOT_CONTENT:
            raise StackError(f"{folder.path} is not empty. Name another folder with --data.")
        try:
            # A mounted volume may belong to someone else.
            with suppress(PermissionError):
                folder.path.chmod(0o700)
            _write(reader, folder, names - last)
            yield
            _write(reader, folder, last)
        except BaseException:
            _empty(folder)
            raise


def _write(reader: Reader, folder: DataFolder, names: set[str]) -> None:
    paths = {folder.path / name: name for name in names}
    parents = {step for path in paths for step in path.parents if step.is_relative_to(folder.path)}
    for parent in sorted(parents):
        parent.mkdir(mode=0o700, exist_ok=True)
    for path, name in paths.items():
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.writelines(reader.chunks(f"{FOLDER}{name}"))
    for path in (*paths, *parents):
        sync(path)


def _empty(folder: DataFolder) -> None:
    for path in folder.path.iterdir():
        if path.is_symlink() or not path.is_dir():
            path.unlink()
        elif path.name not in NOT_CONTENT:
            shutil.rmtree(path)
