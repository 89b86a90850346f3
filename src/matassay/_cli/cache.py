"""`matassay cache`."""

import click

from .._core.errors import InputError


@click.command("cache")
@click.option("--clear", is_flag=True, help="Delete all that it shows.")
def cache_command(clear: bool) -> None:
    """Show the cache, or clear it.

    Set MATASSAY_CACHE_DIR to keep it elsewhere.
    """
    from .._core.cache import SHELVES, cache_root, shelved_files
    from .._reporting.console import make_console, new_table, print_table, say

    console, table, total = make_console(), new_table("", "files", "MB"), 0
    for shelf, description in SHELVES.items():
        sizes = shelved_files(shelf)
        table.add_row(description, str(len(sizes)), f"{sum(sizes.values()) / 1e6:.1f}")
        total += len(sizes)
        for path in sizes if clear else ():
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"cannot delete {path}: {error.strerror}") from None
    say(console, str(cache_root()), style="bold")
    print_table(console, table)
    if clear:
        say(console, f"Deleted {total} files.")
