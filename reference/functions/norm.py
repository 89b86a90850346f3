"""The Euclidean norm of all the entries of an array."""

from typing import Any

import numpy as np
from flint import ctx

from .._common.balls import Array, bits_for, to_mpmath
from .._common.gram import gram


def norm(x: Array, digits: int) -> Any:
    """The root of the exact sum of squares, so that nothing is left to confirm."""
    squares = gram(x.ravel())[0, 0].real
    with ctx.workprec(bits_for(digits)):
        return to_mpmath(np.array([squares.sqrt()], object), digits)[0]
