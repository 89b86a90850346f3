"""Variable projection on Osborne's problems, beside `least_squares` with an analytic Jacobian."""

from collections.abc import Iterator
from functools import partial

from ._measure import Comparison, seconds, speedup

TITLE = "Variable projection"
NOTE = "Both sides have an analytic Jacobian and `ftol=1e-15`, and reach the same residual."


def comparisons() -> Iterator[Comparison]:
    import matassay
    from matassay.suites.fitting.families.curve_fits import osborne

    for problem in (1, 2):
        posed = osborne(float, problem)
        peer = partial(matassay.get("separable-fit", "scipy-least-squares"), *posed)
        for name in ("varpro-gauss-newton", "varpro-marquardt", "varpro-kaufman"):
            # The peer's tolerance. Without it ours go on, to twice the digits in α.
            ours = partial(matassay.get("separable-fit", name), *posed, ftol=1e-15)
            what = f"`{name}`, Osborne {problem}, against `least_squares`"
            if abs(ours().rss / peer().rss - 1) > 1e-12:
                yield Comparison(what, "another residual")
            else:
                yield speedup(what, *seconds(ours, peer, rounds=101))
