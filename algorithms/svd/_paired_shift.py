from numpy.typing import ArrayLike

from matassay import Known, implementation

from ._frame import Triple, decompose
from ._golub_reinsch import qr_svd

# No property of the input rules this out: rounding alone can balance a cluster.
_STALLS = Known(
    "the shift can sit midway between two squared singular values, and never leave",
    checks="refusal",
)


@implementation(
    "svd",
    name="paired-shift-qr",
    known={"real": _STALLS, "complex": _STALLS},
    source="Golub and Reinsch (1970), Reinsch's foreword",
)
def paired_shift_qr(A: ArrayLike) -> Triple:
    """The thin SVD by QR steps with shifts s and −s on the tridiagonal with a zero diagonal.

    A control: the forerunner of `golub_reinsch_svd`, which can fail to converge and then raises
    `LinAlgError`. Reinsch's foreword to Golub and Reinsch (1970) only outlines it, so this is a
    reconstruction. s is an eigenvalue of the bottom 2 x 2 block, which makes it the last
    diagonal entry of the bidiagonal J. The two steps are taken together, as the one implicit
    step on JᵀJ with shift s² that they amount to.

    >>> paired_shift_qr([[3, 0], [4, 6]])[1].prod().round(12)
    np.float64(18.0)
    >>> paired_shift_qr([[3, 4], [0, 5]])
    Traceback (most recent call last):
    numpy.linalg.LinAlgError: the singular values did not converge in 30 QR steps each
    """
    return decompose(A, lambda A: qr_svd(A, paired=True))
