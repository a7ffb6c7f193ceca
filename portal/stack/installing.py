"""Creating a real installation, and letting its administrators in.

Both end quickly, so they load Django themselves. A child's output would put the links in a log.
"""

import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING

from common.refusals import Refusal
from portal.stack import StackError, address, in_english, preflight
from portal.stack.folder import DataFolder, exclusive, write_private
from portal.stack.runtime import clear_abandoned, runtime_folder
from portal.stack.servers import start_embedded
from portal.stack.supervisor import Supervisor

if TYPE_CHECKING:
    from funds.models import Invitation

# What a freshly formatted volume holds.
NOT_CONTENT = {"lost+found"}


def refuse_used(folder: DataFolder) -> None:
    """An `init` that was cut short may be run again."""
    _refuse_demo(folder)
    if folder.installation.exists():
        if folder.installation.read_text():
            raise StackError(
                f"{folder.path} already holds an installation. Run it with `tuoguan serve`; "
                "`tuoguan invite` prints fresh links."
            )
    elif folder.path.exists() and {path.name for path in folder.path.iterdir()} - NOT_CONTENT:
        raise StackError(f"{folder.path} is not empty. Name another folder with --data.")


def require_installation(folder: DataFolder) -> None:
    _refuse_demo(folder)
    if not folder.installation.exists():
        raise StackError(
            f"{folder.path} holds no installation. "
            "Create one with `tuoguan init`, or name its folder with --data."
        )


def _refuse_demo(folder: DataFolder) -> None:
    if folder.demo_clock.exists():
        raise StackError(
            f"{folder.path} holds a demo, whose passwords are public. "
            "Name another folder with --data."
        )


def chosen_url(folder: DataFolder, given: str | None) -> str:
    """The address that the settings will arrive at."""
    if named := os.environ.get("TUOGUAN_URL"):
        if given not in (None, address.parse_url(named)):
            raise StackError("--url and TUOGUAN_URL name different addresses. Give only one.")
        given = named
    trial = address.loopback_url(address.DEFAULT_PORT)
    return address.parse_url(given or folder.read_public_url() or trial)


def initialise(
    folder: DataFolder, *, code: str, name: str, administrators: dict[str, str], url: str | None
) -> None:
    url = chosen_url(folder, url)
    with folder.held():
        refuse_used(folder)
        folder.installation.touch()
        # A mounted volume may belong to someone else.
        with suppress(PermissionError):
            folder.path.chmod(0o700)
        folder.create_identity()
        folder.write_public_url(url)
        print(f"Creating the installation in {folder.path} ...", file=sys.stderr)
        with own_servers(folder), django_on(folder):
            invitations = _install(code, name, administrators)
            write_private(folder.installation, f"{code}\n")
            _print_links(invitations)
    print(f"Start the portal first: tuoguan serve --data {shlex.quote(str(folder.path))}")


def _install(code: str, name: str, administrators: dict[str, str]) -> list["Invitation"]:
    from django.core.management import call_command

    from funds.rules.vocabulary import Role
    from funds.services import console
    from funds.services.setup import Person

    preflight.require_unused_database()
    call_command("migrate", interactive=False, verbosity=0)
    people = [
        Person(username=username, name=full_name, role=Role.ADMIN)
        for username, full_name in administrators.items()
    ]
    return console.install(code=code, name=name, administrators=people)


@contextmanager
def opened(folder: DataFolder, *, or_demo: bool = False) -> Iterator[None]:
    """Load Django on an installation. Works beside a running `serve`, and without one."""
    is_demo = or_demo and folder.demo_accounts.exists()
    if not is_demo:
        require_installation(folder)
    with ExitStack() as stack:
        if stack.enter_context(exclusive(folder.path)):
            stack.enter_context(own_servers(folder))
        stack.enter_context(django_on(folder))
        if not is_demo:
            preflight.require_installed_database()
        yield


def invite(folder: DataFolder, *, reset: str | None) -> None:
    with opened(folder):
        from funds.services import console

        if reset is None:
            _print_links(console.renew_invitations())
        else:
            _print_links([console.reset_administrator(username=reset)])


@contextmanager
def own_servers(folder: DataFolder) -> Iterator[None]:
    clear_abandoned(folder)
    with runtime_folder(folder), Supervisor(folder) as supervisor:
        start_embedded(supervisor, folder)
        yield


@contextmanager
def django_on(folder: DataFolder) -> Iterator[None]:
    import django
    from django.db import connections

    os.environ["TUOGUAN_DATA"] = str(folder.path)
    django.setup()
    preflight.require_database()
    try:
        yield
    except Refusal as refusal:
        raise StackError(in_english(refusal)) from None
    finally:
        connections.close_all()


def _print_links(invitations: list["Invitation"]) -> None:
    from common.wording import format_instant
    from funds.services.invitations import link_of

    print("\nGive each administrator their own link, and nobody else's:\n")
    for invitation in invitations:
        print(f"  {invitation.person.username} ({invitation.person.name})")
        print(f"  {link_of(invitation)}\n")
    expiry = format_instant(invitations[0].expires_at, "%Y-%m-%d %H:%M")
    print(f"A link works once, until {expiry} Beijing time. `tuoguan invite` prints fresh ones.")
