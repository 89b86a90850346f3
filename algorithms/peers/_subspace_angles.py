"""The peer for `subspace-angles`."""

import scipy.linalg

from ._lapack import peer

peer(
    "subspace-angles",
    "scipy-subspace-angles",
    "scipy.linalg.subspace_angles",
    claim="rank-revealing",
    known={
        "mixed-angles": "it chooses between sine and cosine in the reverse order of the angles, "
        "so a tiny angle beside a large one is taken from its cosine and lost"
    },
)(scipy.linalg.subspace_angles)
