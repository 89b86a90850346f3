"""Subjects for six linear-algebra tasks: 30 with one bug each, and 18 sound ones.

A model wrote them without sight of the suites.

FAULTY is {name: (task, function, dtype_name)}, WITNESS is {name: lambda: args} and SOUND is
{name: (task, function)}.
"""

import functools
import math

import numpy as np
import scipy.linalg as sla

FAULTY, WITNESS, SOUND = {}, {}, {}

_SOLVE = "triangular-solve"
_ZERO_EXPONENT = -(10**6)
_EMPTY = {
    _SOLVE: lambda a: np.zeros(0, a.dtype),
    "det": lambda a: a.dtype.type(1),
    "slogdet": lambda a: (a.dtype.type(1), a.real.dtype.type(0)),
    "eigvalsh": lambda a: np.zeros(0, a.real.dtype),
    "expm": lambda a: np.zeros((0, 0), a.dtype),
    "norm": lambda a: a.real.dtype.type(0),
}


def _subject(task, body):
    """Hand the body private row-major copies, and deal with empty input."""

    @functools.wraps(body)
    def subject(*args):
        args = [np.array(x, order="C") for x in args]
        if args[0].size == 0:
            return _EMPTY[task](args[0])
        with np.errstate(all="ignore"):
            return body(*args)

    return subject


def _faulty(task, witness, dtype="float64"):
    def arguments():
        args = witness() if task == _SOLVE else (witness(),)
        return tuple(np.asarray(x, dtype) for x in args)

    def register(body):
        FAULTY[body.__name__] = (task, _subject(task, body), dtype)
        WITNESS[body.__name__] = arguments
        return body

    return register


def _sound(task):
    def register(body):
        SOUND[body.__name__] = (task, _subject(task, body))
        return body

    return register


# Building blocks


def _ldexp(x, e):
    if not np.iscomplexobj(x):
        return np.ldexp(x, e)
    real = np.ldexp(x.real, e)
    out = np.array(real, dtype=x.dtype)
    out.imag = np.ldexp(x.imag, e)
    return out[()]


def _exponents(x):
    size = np.maximum(np.abs(x.real), np.abs(x.imag))
    return np.where(size == 0, _ZERO_EXPONENT, np.frexp(size)[1])


def _normalised(x):
    """Return (y, e) with x = y * 2**e and the largest entry of y near one."""
    e = int(np.frexp(max(np.abs(x.real).max(), np.abs(x.imag).max()))[1])
    return _ldexp(x, -e), e


def _components(x):
    x = x.ravel()
    return x.view(x.real.dtype)


def _lu(a):
    """Return the packed LU factors and a flag for each step that swapped rows."""
    factors, pivots, _ = sla.get_lapack_funcs("getrf", (a,))(a)
    return factors, pivots != np.arange(len(a))


def _parity(swaps):
    return -1 if np.count_nonzero(swaps) % 2 else 1


def _product(values, sign=1, e=0):
    """Return (m, f) with sign * prod(values) * 2**e = m * 2**f, free of overflow."""
    if not values.all():
        return values.dtype.type(0), 0
    exponents = _exponents(values)
    mantissas = _ldexp(values, -exponents)
    m, e = sign, e + int(exponents.sum())
    for i in range(0, len(values), 64):
        m, shift = _normalised(m * mantissas[i : i + 64].prod())
        e += shift
    return m, e


def _signed_log(m, e):
    if m == 0:
        return m, abs(m).dtype.type(-np.inf)
    return m / abs(m), np.log(2 * abs(m)) + (e - 1) * math.log(2)


def _lu_product(a):
    factors, swaps = _lu(a)
    return _product(factors.diagonal(), _parity(swaps))


def _backsolve(t, b):
    return sla.solve_triangular(t, b, check_finite=False)


def _tridiagonal(a, stable_sign=True):
    """Householder reduction; return the diagonal and the moduli of the subdiagonal."""
    for k in range(len(a) - 2):
        if not a[k + 2 :, k].any():
            continue
        v, e = _normalised(a[k + 1 :, k])
        length = np.linalg.norm(v)
        phase = np.exp(1j * np.angle(v[0])) if np.iscomplexobj(v) else np.copysign(1, v[0])
        v[0] += phase * length if stable_sign else -length
        a[k + 1, k] = np.ldexp(length, e)
        if not np.linalg.norm(v):
            continue
        v /= np.linalg.norm(v)
        rest = a[k + 1 :, k + 1 :]
        w = rest @ v
        update = np.outer(v, 2 * (w - np.vdot(v, w).real * v).conj())
        rest -= update + update.conj().T
    return a.diagonal().real.copy(), np.abs(a.diagonal(-1))


def _tridiagonal_values(d, off, driver="sterf"):
    if not (np.isfinite(d).all() and np.isfinite(off).all()):
        return np.full_like(d, np.nan)
    return sla.eigvalsh_tridiagonal(d, off, lapack_driver=driver) if len(d) > 1 else d


def _pade(a):
    """The [9/9] Pade approximant of exp, accurate for norms up to 2."""
    c = [math.comb(9, k) / math.perm(18, k) for k in range(10)]
    square = a @ a
    powers = [np.eye(len(a), dtype=a.dtype), square]
    for _ in range(3):
        powers.append(powers[-1] @ square)
    even = sum(c[2 * k] * p for k, p in enumerate(powers))
    odd = a @ sum(c[2 * k + 1] * p for k, p in enumerate(powers))
    return powers[0] + 2 * np.linalg.solve(even - odd, odd)


def _squarings(size):
    return max(0, int(np.frexp(size)[1]) - 1)


def _pade_squared(a, s):
    x = _pade(_ldexp(a, -s))
    for _ in range(s):
        x = x @ x
    return x


# Witness builders


def _gauss(*shape, seed=17):
    return np.random.default_rng(seed).standard_normal(shape)


def _system(n, scale=1.0):
    return scale * (np.eye(n) + np.triu(_gauss(n, n)) / n), scale * _gauss(n)


def _symmetric(n):
    a = _gauss(n, n)
    return a + a.T


def _with_spectrum(values):
    q = np.linalg.qr(_gauss(len(values), len(values)))[0]
    a = (q * values) @ q.T
    return (a + a.T) / 2


def _tiny_corner():
    a = _gauss(6, 6)
    a[0, 0] = 1e-14
    return a


def _nearly_tridiagonal():
    return np.eye(8, k=1) + np.eye(8, k=-1) + 1e-8 * _symmetric(8)


# Faulty triangular solves


@_faulty(_SOLVE, lambda: (np.eye(100) + 0.9 * np.triu(np.ones((100, 100)), 1), _gauss(100)))
def solve_neumann_doubling(t, b):
    """Applies the inverse as (I + N)(I + N^2)(I + N^4)..., whose terms grow and then cancel."""
    d = t.diagonal()
    power, x = -np.triu(t, 1) / d[:, None], b / d
    for _ in range((len(b) - 1).bit_length()):
        x = x + power @ x
        power = power @ power
    return x


@_faulty(_SOLVE, lambda: _system(8, 1e-25))
def solve_pivot_floor(t, b):
    """Guards against division by zero by raising pivots to an absolute floor of 1e-20."""
    d = t.diagonal()
    np.fill_diagonal(t, np.copysign(np.maximum(np.abs(d), 1e-20), d))
    return _backsolve(t, b)


@_faulty(_SOLVE, lambda: _system(8, (1 + 2j) * 1e160), "complex128")
def solve_textbook_division(t, b):
    """Divides by z as conj(z) / |z|^2, which overflows or underflows at half the range."""
    for i in reversed(range(len(b))):
        z = t[i, i]
        b[i] = (b[i] - t[i, i + 1 :] @ b[i + 1 :]) * (z.conj() / (z.real**2 + z.imag**2))
    return b


@_faulty(_SOLVE, lambda: _system(65), "float32")
def solve_last_panel_of_one(t, b):
    """With panels of 32, a last panel of width one is solved but never updates the rows above."""
    if len(b) % 32 == 1:
        t[:-1, -1] = 0
    return _backsolve(t, b)


@_faulty(_SOLVE, lambda: (np.eye(8) + 1e-8 * np.triu(_gauss(8, 8)), _gauss(8)))
def solve_nearly_unit_diagonal(t, b):
    """Takes the unit-diagonal path when the diagonal is only close to one."""
    unit = np.allclose(t.diagonal(), 1)
    return sla.solve_triangular(t, b, unit_diagonal=unit, check_finite=False)


# Faulty determinants


@_faulty("det", _tiny_corner)
def det_pivots_only_on_zero(a):
    """Swaps rows only when the pivot is exactly zero."""
    sign = 1
    for k in range(len(a) - 1):
        p = k + np.argmax(a[k:, k] != 0)
        if p != k:
            a[[k, p]], sign = a[[p, k]], -sign
        if a[k, k] == 0:
            return a.dtype.type(0)
        a[k + 1 :, k + 1 :] -= np.outer(a[k + 1 :, k] / a[k, k], a[k, k + 1 :])
    return _ldexp(*_product(a.diagonal(), sign))


@_faulty("det", lambda: np.diag(np.repeat([1e5, 1e-5], 64)))
def det_running_product(a):
    """Multiplies the pivots directly, so a partial product can overflow or underflow."""
    factors, swaps = _lu(a)
    return _parity(swaps) * np.cumprod(factors.diagonal())[-1]


@_faulty("det", lambda: sla.block_diag(np.eye(66), [[1, 2], [3, 1]]))
def det_swap_mask_of_64(a):
    """Records row swaps in a 64-bit mask, so later swaps do not change the sign."""
    factors, swaps = _lu(a)
    return _ldexp(*_product(factors.diagonal(), _parity(swaps[:64])))


@_faulty("det", lambda: _with_spectrum([1, 1e-7, 2e-7]))
def det_cofactors_for_three(a):
    """Expands order three by cofactors, which is not backward stable near rank one."""
    if len(a) != 3:
        return _ldexp(*_lu_product(a))
    a, e = _normalised(a)
    return _ldexp(a[0] @ np.cross(a[1], a[2]), 3 * e)


@_faulty("det", lambda: 1j * _tiny_corner() + 1e-14 * np.eye(6), "complex128")
def det_pivots_on_real_part(a):
    """Ranks complex pivots by their real parts, using the modulus only if those all vanish."""
    sign = 1
    for k in range(len(a) - 1):
        column = a[k:, k]
        p = k + np.argmax(np.abs(column.real if column.real.any() else column))
        if p != k:
            a[[k, p]], sign = a[[p, k]], -sign
        if a[k, k] == 0:
            return a.dtype.type(0)
        a[k + 1 :, k + 1 :] -= np.outer(a[k + 1 :, k] / a[k, k], a[k, k + 1 :])
    return _ldexp(*_product(a.diagonal(), sign))


# Faulty log-determinants


@_faulty("slogdet", lambda: 1e3 * _gauss(120, 120))
def slogdet_log_of_det(a):
    """Forms the determinant before taking its logarithm."""
    m, e = _lu_product(a)
    return np.sign(m), np.log(np.abs(_ldexp(m, e)))


@_faulty("slogdet", lambda: _with_spectrum(np.logspace(0, -7, 8)))
def slogdet_gram_matrix(a):
    """Takes the modulus from the Gram matrix, which squares the condition number."""
    a, e = _normalised(a)
    sign = np.linalg.slogdet(a)[0]
    if sign == 0:
        return sign, -np.inf
    return sign, np.linalg.slogdet(a.T @ a)[1] / 2 + len(a) * e * math.log(2)


@_faulty("slogdet", lambda: 1e-18 * _gauss(6, 6))
def slogdet_absolute_singularity(a):
    """Declares the matrix singular when a pivot is below machine epsilon, whatever its scale."""
    factors, swaps = _lu(a)
    d = factors.diagonal()
    d = np.where(np.abs(d) < np.finfo(a.dtype).eps, 0, d)
    return _signed_log(*_product(d, _parity(swaps)))


@_faulty("slogdet", lambda: 1e-170j * _gauss(5, 5), "complex128")
def slogdet_squared_modulus(a):
    """Computes log|z| as half the logarithm of re^2 + im^2, which leaves the range."""
    factors, swaps = _lu(a)
    d = factors.diagonal()
    sign = _signed_log(*_product(d, _parity(swaps)))[0]
    return sign, np.log(d.real**2 + d.imag**2).sum() / 2


@_faulty("slogdet", lambda: [[0.1, 1, 0], [1, 0.2, 0.1], [0, 0.1, 2]])
def slogdet_ldl_blocks(a):
    """The symmetric path reads only the diagonal of D in LDL', ignoring its 2 x 2 blocks."""
    if np.array_equal(a, a.T):
        return _signed_log(*_product(sla.ldl(a, check_finite=False)[1].diagonal()))
    return _signed_log(*_lu_product(a))


# Faulty Hermitian eigenvalues


@_faulty("eigvalsh", _nearly_tridiagonal)
def eigvalsh_reflector_sign(a):
    """Always reflects onto +e1, so the Householder vector can suffer cancellation."""
    a, e = _normalised(a)
    return np.ldexp(_tridiagonal_values(*_tridiagonal(a, stable_sign=False)), e)


@_faulty("eigvalsh", lambda: 1e-9 * _symmetric(8), "float32")
def eigvalsh_absolute_deflation(a):
    """Deflates subdiagonal entries below machine epsilon, without regard to the norm."""
    d, off = _tridiagonal(a)
    return _tridiagonal_values(d, np.where(off < np.finfo(a.dtype).eps, 0, off))


@_faulty("eigvalsh", lambda: _symmetric(100))
def eigvalsh_lanczos_window(a):
    """Lanczos reorthogonalises against only the last 24 vectors, and finds ghost eigenvalues."""
    a, e = _normalised(a)
    n = len(a)
    starts = _gauss(n, n, seed=1)
    basis, d, off = np.zeros_like(a), np.zeros(n), np.zeros(n)
    w = np.zeros(n)
    for k in range(n):
        recent = basis[max(0, k - 24) : k]
        for restart in (False, True):
            w = starts[k] if restart else w
            for _ in range(2):
                w = w - (recent @ w) @ recent
            length = np.linalg.norm(w)
            if length > 1e-15:
                break
        off[k] = 0 if restart else length
        basis[k] = w / length
        w = a @ basis[k]
        d[k] = basis[k] @ w
    return np.ldexp(_tridiagonal_values(d, off[1:]), e)


@_faulty("eigvalsh", lambda: [[1, 1e-9j], [-1e-9j, 1]], "complex128")
def eigvalsh_nearly_real(a):
    """Drops imaginary parts below sqrt(eps) as second order, which fails in a cluster."""
    nearly_real = np.abs(a.imag).max() < 1.5e-8 * np.abs(a.real).max()
    return np.linalg.eigvalsh(a.real if nearly_real else a)


@_faulty("eigvalsh", lambda: [[1, 3e-9], [3e-9, 1]])
def eigvalsh_discriminant(a):
    """Order two uses trace^2 - 4 det, which cancels when the eigenvalues are close."""
    if len(a) != 2:
        return np.linalg.eigvalsh(a)
    a, e = _normalised(a)
    trace = a.trace()
    gap = np.sqrt(max(trace**2 - 4 * (a[0, 0] * a[1, 1] - a[1, 0] ** 2), 0))
    return np.ldexp(np.array([trace - gap, trace + gap]) / 2, e)


# Faulty exponentials


@_faulty("expm", lambda: _with_spectrum([-15, -14, -13, -14.5]))
def expm_taylor_cancellation(a):
    """Scales only to a norm of 32 before summing the Taylor series, whose terms then cancel."""
    s = _squarings(np.linalg.norm(a, 1) / 16)
    a = _ldexp(a, -s)
    x = term = np.eye(len(a), dtype=a.dtype)
    for k in range(1, 140):
        term = term @ a / k
        x = x + term
        if np.abs(term).max() <= 1e-17 * np.abs(x).max():
            break
    for _ in range(s):
        x = x @ x
    return x


@_faulty("expm", lambda: [[2, 1, 0], [0, 2 + 1e-11, 1], [0, 0, -1]])
def expm_eigenvectors(a):
    """Diagonalises the matrix, which fails when it is nearly defective."""
    values, vectors = np.linalg.eig(a)
    return ((vectors * np.exp(values)) @ np.linalg.pinv(vectors)).real


@_faulty("expm", lambda: [[0, 3000], [-3000, 0]])
def expm_squaring_cap(a):
    """Never squares more than eight times, however large the norm."""
    return _pade_squared(a, min(8, _squarings(np.linalg.norm(a, 1))))


@_faulty("expm", lambda: [[-1600, 1], [1, -1]])
def expm_trace_shift(a):
    """Always shifts by the mean eigenvalue, which overflows on a stiff decaying system."""
    mean = a.trace() / len(a)
    a = a - mean * np.eye(len(a))
    return np.exp(mean) * _pade_squared(a, _squarings(np.linalg.norm(a, 1)))


@_faulty("expm", lambda: 2j * _symmetric(8), "complex128")
def expm_norm_of_real_part(a):
    """Chooses the scaling from the norm of the real part alone."""
    return _pade_squared(a, _squarings(np.linalg.norm(a.real, 1)))


# Faulty norms


@_faulty("norm", lambda: 1e-25 * _gauss(10), "float32")
def norm_guards_overflow_only(x):
    """Rescales when the sum of squares overflows, but not when it underflows."""
    total = np.square(x).sum()
    return norm_power_of_two(x) if np.isinf(total) else np.sqrt(total)


@_faulty("norm", lambda: [-3, 1e-200, -4])
def norm_signed_maximum(x):
    """Scales by |max(x)| instead of max(|x|)."""
    scale = abs(x.max()) or 1.0
    return scale * np.sqrt(np.square(x / scale).sum())


@_faulty("norm", lambda: 2.0**486 * np.array([1.5, 0.9, 0.8]))
def norm_blue_drops_medium(x):
    """Blue's algorithm, but the medium accumulator is ignored once the big one is in use."""
    small, medium, big = _blue_sums(x)
    return big if big else np.hypot(small, medium)


@_faulty("norm", lambda: 1j * _gauss(10), "complex128")
def norm_zero_test_on_real_part(x):
    """Skips, as zero, the complex entries whose real part is zero."""
    return norm_power_of_two(np.where(x.real == 0, 0, x))


@_faulty("norm", lambda: np.arange(1, 401).reshape(20, 20))
def norm_rescale_not_squared(x):
    """When a later block of 128 raises the scale, the old sum shrinks by r instead of r^2."""
    x = x.ravel()
    scale = total = x.dtype.type(0)
    for i in range(0, x.size, 128):
        block = x[i : i + 128]
        top = np.abs(block).max()
        if top > scale:
            scale, total = top, total * (scale / top)
        if scale:
            total += np.square(block / scale).sum()
    return scale * np.sqrt(total)


# Sound triangular solves


def _guarded_solve(method, t, b):
    """Solve as given at ordinary scales; otherwise balance by powers of two first."""
    t = np.triu(t)
    b = b.astype(np.result_type(t, b))
    if not t.diagonal().all():
        raise np.linalg.LinAlgError("singular triangular matrix")
    et, eb = _exponents(t), _exponents(b)
    if np.all(np.abs(et[t != 0]) < 200) and np.all(np.abs(eb[b != 0]) < 200):
        x = method(t, b.copy())
        if np.isfinite(x).all():
            return x
    ex = np.zeros(len(b), np.int64)  # estimated exponents of the solution
    for i in reversed(range(len(b))):
        ex[i] = (et[i, i + 1 :] + ex[i + 1 :]).max(initial=eb[i]) - et[i, i]
    rows = et.diagonal() + ex
    return _ldexp(method(_ldexp(t, ex - rows[:, None]), _ldexp(b, -rows)), ex)


def _by_rows(t, x):
    for i in reversed(range(len(x))):
        x[i] = (x[i] - t[i, i + 1 :] @ x[i + 1 :]) / t[i, i]
    return x


def _by_columns(t, x):
    for j in reversed(range(len(x))):
        x[j] /= t[j, j]
        x[:j] -= x[j] * t[:j, j]
    return x


def _by_halves(t, b):
    if len(b) <= 8:
        return _backsolve(t, b)
    h = len(b) // 2
    tail = _by_halves(t[h:, h:], b[h:])
    return np.concatenate([_by_halves(t[:h, :h], b[:h] - t[:h, h:] @ tail), tail])


@_sound(_SOLVE)
def solve_by_rows(t, b):
    """Back substitution with inner products."""
    return _guarded_solve(_by_rows, t, b)


@_sound(_SOLVE)
def solve_by_columns(t, b):
    """Back substitution with column updates."""
    return _guarded_solve(_by_columns, t, b)


@_sound(_SOLVE)
def solve_recursive(t, b):
    """Recursive block substitution."""
    return _guarded_solve(_by_halves, t, b)


# Sound determinants and log-determinants


def _determinant(method, a):
    """Equilibrate by powers of two, factorise, and return (m, e) with det = m * 2**e."""
    if not (a.any(axis=0).all() and a.any(axis=1).all()):
        return a.dtype.type(0), 0
    if not (np.tril(a, -1).any() and np.triu(a, 1).any()):
        return _product(a.diagonal())
    e = _exponents(a)
    rows = e.max(axis=1, keepdims=True)
    columns = (e - rows).max(axis=0)
    pivots, sign = method(_ldexp(a, -rows - columns))
    return _product(pivots, sign, int(rows.sum() + columns.sum()))


def _partial_pivoting(a):
    factors, swaps = _lu(a)
    if not np.abs(factors).max() <= 8 + len(a):
        return _complete_pivoting(a)
    return factors.diagonal(), _parity(swaps)


def _complete_pivoting(a):
    sign = 1
    for k in range(len(a) - 1):
        i, j = divmod(int(np.abs(a[k:, k:]).argmax()), len(a) - k)
        if i:
            a[[k, k + i]], sign = a[[k + i, k]], -sign
        if j:
            a[:, [k, k + j]], sign = a[:, [k + j, k]], -sign
        if a[k, k] == 0:
            break
        column, _ = _normalised(a[k:, k])
        a[k + 1 :, k + 1 :] -= np.outer(column[1:] / column[0], a[k, k + 1 :])
    return a.diagonal(), sign


def _householder(a):
    (factors, tau), _ = sla.qr(a, mode="raw", check_finite=False)
    tau = tau[tau != 0]
    if np.iscomplexobj(a):
        return factors.diagonal(), np.prod(-np.exp(2j * np.angle(tau)))
    return factors.diagonal(), _parity(tau)


@_sound("det")
def det_partial_pivoting(a):
    """LU with partial pivoting, redone with complete pivoting if the entries grow."""
    return _ldexp(*_determinant(_partial_pivoting, a))


@_sound("det")
def det_complete_pivoting(a):
    """LU with complete pivoting."""
    return _ldexp(*_determinant(_complete_pivoting, a))


@_sound("det")
def det_householder(a):
    """Householder QR."""
    return _ldexp(*_determinant(_householder, a))


@_sound("slogdet")
def slogdet_partial_pivoting(a):
    """LU with partial pivoting, redone with complete pivoting if the entries grow."""
    return _signed_log(*_determinant(_partial_pivoting, a))


@_sound("slogdet")
def slogdet_complete_pivoting(a):
    """LU with complete pivoting."""
    return _signed_log(*_determinant(_complete_pivoting, a))


@_sound("slogdet")
def slogdet_householder(a):
    """Householder QR."""
    return _signed_log(*_determinant(_householder, a))


# Sound Hermitian eigenvalues


@_sound("eigvalsh")
def eigvalsh_bisection(a):
    """Householder reduction and Sturm bisection."""
    a, e = _normalised(a)
    return np.ldexp(np.sort(_tridiagonal_values(*_tridiagonal(a), driver="stebz")), e)


@_sound("eigvalsh")
def eigvalsh_real_embedding(a):
    """Tridiagonal QR, with a complex matrix embedded in a real one of twice the order."""
    a, e = _normalised(a)
    if not np.iscomplexobj(a):
        return np.ldexp(sla.eigvalsh(a, lower=False, driver="ev"), e)
    doubled = sla.eigvalsh(np.block([[a.real, -a.imag], [a.imag, a.real]]), driver="ev")
    return np.ldexp((doubled[::2] + doubled[1::2]) / 2, e)


@_sound("eigvalsh")
def eigvalsh_rayleigh(a):
    """Rayleigh quotients of divide-and-conquer eigenvectors."""
    a, e = _normalised(a)
    v = np.linalg.eigh(a)[1]
    quotients = (v.conj() * (a @ v)).real.sum(axis=0) / (v.conj() * v).real.sum(axis=0)
    return np.ldexp(np.sort(quotients), e)


# Sound exponentials


def _scale_and_square(a, approximant, radius):
    """Scale by the norms of powers of |A|; keep a triangular matrix's diagonal exact."""
    upper = not np.tril(a, -1).any()
    if not upper and not np.triu(a, 1).any():
        return _scale_and_square(a.T, approximant, radius).T
    unit, e = _normalised(a)
    moduli, v, logs = np.abs(unit), np.ones(len(a)), []
    for _ in range(5):
        v = v @ moduli
        logs.append(np.log2(v.max()))
        v /= v.max() or 1.0
    log_size = e + max(sum(logs[:4]) / 4, sum(logs) / 5)
    s = math.ceil(max(0, log_size - math.log2(radius)))
    x = approximant(_ldexp(a, -s))
    for k in range(s, -1, -1):
        if upper:
            np.fill_diagonal(x, np.exp(_ldexp(a.diagonal(), -k)))
        if k:
            x = x @ x
    return x


def _taylor(a):
    x = identity = np.eye(len(a), dtype=a.dtype)
    for k in range(22, 0, -1):
        x = identity + a @ x / k
    return x


@_sound("expm")
def expm_pade(a):
    """Scaling and squaring of a Pade approximant."""
    return _scale_and_square(a, _pade, 2)


@_sound("expm")
def expm_taylor(a):
    """Scaling and squaring of a Taylor polynomial."""
    return _scale_and_square(a, _taylor, 1)


@_sound("expm")
def expm_schur(a):
    """Complex Schur form, then scaling and squaring of the triangular factor."""
    unit, e = _normalised(a)
    if e < -8 or not (np.tril(a, -1).any() and np.triu(a, 1).any()):
        return _scale_and_square(a, _pade, 2)
    t, q = sla.schur(unit, output="complex")
    x, f = _normalised(_scale_and_square(_ldexp(t, e), _pade, 2))
    x = q @ x @ q.conj().T
    return _ldexp(x if np.iscomplexobj(a) else x.real, f)


# Sound norms


def _blue_sums(x):
    """Return the norms of the small, the medium and the big components."""
    x = np.abs(_components(x)).astype(np.float64)
    small, big = x < 2.0**-511, x > 2.0**486
    groups = ((small, 600), (~(small | big), 0), (big, -538))
    return [np.ldexp(np.sqrt(np.square(np.ldexp(x[g], e)).sum()), -e) for g, e in groups]


@_sound("norm")
def norm_power_of_two(x):
    """Two passes: exact scaling, then a pairwise sum of squares."""
    x, e = _normalised(_components(x))
    return np.ldexp(np.sqrt(np.square(x).sum()), e)


@_sound("norm")
def norm_blue(x):
    """Blue's three accumulators."""
    small, medium, big = _blue_sums(x)
    return np.hypot(np.hypot(small, medium), big)


@_sound("norm")
def norm_hypot_tree(x):
    """A binary tree of hypot calls."""
    x, e = _normalised(_components(x))
    while x.size > 1:
        h = x.size // 2
        x = np.concatenate([np.hypot(x[:h], x[h : 2 * h]), x[2 * h :]])
    return np.ldexp(abs(x[0]), e)
