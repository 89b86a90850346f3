import numpy as np
from numpy.typing import ArrayLike

from matassay import implementation

from .._common import vectors
from .._common.arrays import ALL_DTYPES, floats


@implementation("norm", name="rescaled-norm", dtypes=ALL_DTYPES, source="a scaled sum of squares")
def rescaled_norm(x: ArrayLike) -> float:
    """The root of the sum of squares; if that is extreme, again with x over its largest entry.

    The other methods measure their vectors with it.

    >>> rescaled_norm([3 * 2.0**600, 4 * 2.0**600]) / 2.0**600
    5.0
    """
    return float(vectors.norm(floats(x)[0].ravel())) if np.size(x) else 0.0
