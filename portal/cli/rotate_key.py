"""Encrypt the stored secrets again, under a new key."""

from argparse import ArgumentParser, Namespace

from portal.cli.arguments import add_data_option


def add_arguments(parser: ArgumentParser) -> None:
    add_data_option(parser)


def run(arguments: Namespace) -> None:
    from portal.stack.folder import DataFolder
    from portal.stack.installing import opened
    from portal.stack.rotating import rotate_encryption_key

    folder = DataFolder.locate(arguments.data)
    with opened(folder):
        count = rotate_encryption_key(folder)
    print(f"Secrets now under the newest key: {count}. Make a new backup.")
