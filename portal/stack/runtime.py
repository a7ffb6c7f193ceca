"""The runtime folder: a short path for sockets, and whatever else dies with the stack.

A socket's path must fit in about 100 bytes, which a data folder's need not.
"""

import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from portal.stack import StackError, orphans
from portal.stack.folder import DataFolder, exclusive

PREFIX = "tuoguan-run-"
SHORT_PLAIN_PATH = re.compile(r"[\w/.-]{1,56}", re.ASCII)


@contextmanager
def runtime_folder(folder: DataFolder) -> Iterator[None]:
    path = Path(tempfile.mkdtemp(prefix=PREFIX, dir=_parent()))
    # The lock marks it as in use, to `clear_abandoned` and to systemd's cleaner of /tmp.
    with exclusive(path):
        try:
            # PostgreSQL's user must pass through. Each server's own subfolder is private.
            path.chmod(0o711)
            folder.runtime_link.symlink_to(path)
            yield
        finally:
            folder.runtime_link.unlink(missing_ok=True)
            shutil.rmtree(path, ignore_errors=True)


def clear_abandoned(folder: DataFolder) -> None:
    """Remove the processes and files of an earlier stack that was killed."""
    if not folder.runtime_link.is_symlink():
        return
    path = folder.runtime
    if path.name.startswith(PREFIX) and path.is_dir() and path.stat().st_uid == os.geteuid():
        # The copy of a running stack's folder links to a runtime folder that is still in use.
        with exclusive(path) as abandoned:
            if abandoned:
                orphans.stop_all(path)
                shutil.rmtree(path)
    folder.runtime_link.unlink()


def _parent() -> Path:
    for candidate in (tempfile.gettempdir(), "/tmp", "/var/tmp", "/run"):  # noqa: S108
        path = Path(candidate).resolve()
        if _is_suitable(path):
            return path
    raise StackError("No folder is fit to hold sockets. Set TMPDIR to a short, writable path.")


def _is_suitable(path: Path) -> bool:
    if not (SHORT_PLAIN_PATH.fullmatch(str(path)) and os.access(path, os.W_OK)):
        return False
    if os.geteuid() != 0:
        return True
    # Root starts PostgreSQL from here as another user.
    reachable = all(step.stat().st_mode & stat.S_IXOTH for step in (path, *path.parents))
    return reachable and not os.statvfs(path).f_flag & getattr(os, "ST_NOEXEC", 0)
