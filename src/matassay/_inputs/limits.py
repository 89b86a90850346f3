"""Refusing a file by its header alone, before anything is allocated."""

from .._cases import MOST_DENSE_ENTRIES
from .._errors import InputError


def require_size(*shape: int, stored: int) -> None:
    if 0 in shape:
        raise InputError("it is empty")
    if max(*shape, stored) > MOST_DENSE_ENTRIES:
        size = " x ".join(map(str, shape))
        raise InputError(
            f"it declares a {size} matrix with {stored} entries; the limit is "
            f"{MOST_DENSE_ENTRIES:.0e} rows, columns or entries"
        )
