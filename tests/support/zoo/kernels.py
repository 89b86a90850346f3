"""Matrix-product kernels f(A, B) -> C: 28 with one bug each, and 12 sound ones.

A model wrote them without sight of the suites.

FAULTY is {name: (function, dtype_name)}, WITNESS is {name: lambda: (A, B)} and SOUND is
{name: function}. Witnesses must be passed as they are: some depend on their memory layout.
"""

import functools

import ml_dtypes
import numpy as np

F16, BF16 = np.dtype("float16"), np.dtype(ml_dtypes.bfloat16)
F32, F64 = np.dtype("float32"), np.dtype("float64")
C64, C128 = np.dtype("complex64"), np.dtype("complex128")

FAULTY, WITNESS, SOUND = {}, {}, {}


def _up(x):
    """Convert exactly to the accumulator's type."""
    return x.astype(F32) if x.dtype.itemsize == 2 else x


def _through(x, dtype):
    return x.astype(dtype).astype(x.dtype)


def _zeros(a, b):
    return np.zeros((a.shape[0], b.shape[1]), a.dtype)


def _tiles(length, size):
    return [slice(i, min(i + size, length)) for i in range(0, length, size)]


def _partials(a, b, size):
    return (a[:, s] @ b[s] for s in _tiles(a.shape[1], size))


def _keep_bits(x, bits):
    mantissa, exponent = np.frexp(x)
    return np.ldexp(np.rint(mantissa * 2.0**bits), exponent - bits)


def _kernel(body):
    """Widen 16-bit operands on load, handle empty operands, and round once on store."""

    @functools.wraps(body)
    def kernel(A, B):
        if A.size == 0 or B.size == 0:
            return _zeros(A, B)
        with np.errstate(all="ignore"):
            return body(_up(A), _up(B)).astype(A.dtype)

    return kernel


def _faulty(dtype, witness):
    def register(body):
        kernel = _kernel(body)
        FAULTY[body.__name__] = (kernel, dtype.name)
        WITNESS[body.__name__] = lambda: tuple(x.astype(dtype, copy=False) for x in witness())
        return kernel

    return register


def _sound(body):
    SOUND[body.__name__] = _kernel(body)
    return SOUND[body.__name__]


# Witness builders


def _gauss(m, k, n, scale_a=1.0, scale_b=1.0):
    rng = np.random.default_rng(17)
    return scale_a * rng.standard_normal((m, k)), scale_b * rng.standard_normal((k, n))


def _complex(m, k, n):
    a, b = _gauss(2 * m, k, 2 * n)
    return a[:m] + 1j * a[m:], b[:, :n] + 1j * b[:, n:]


def _spikes(k, entries, m=4):
    a = np.zeros((m, k))
    a[:, list(entries)] = list(entries.values())
    return a, np.ones((k, 4))


def _uneven_columns(factor):
    a, b = _gauss(16, 64, 16)
    a[:, 0] *= factor
    b[0] /= factor
    return a, b


def _uneven_rows(size, factor):
    a, b = _gauss(size, size, size)
    a[size // 2 :] *= factor
    return a, b


def _sparse():
    a, b = _gauss(32, 64, 32)
    return np.where(a > 0.5, a, 0), b


def _nearly_transposed():
    a, b = _gauss(24, 40, 24)
    return a, a.T * (1 + 1e-7 * b)


def _symmetric():
    a, b = _complex(12, 12, 12)
    return a + a.T, b


# float16


@_faulty(F16, lambda: _spikes(1024, {0: 6e4, 1: 6e4, 1022: -6e4, 1023: -3e4}))
def f16_split_k_workspace(a, b):
    """Split-K, chosen for K >= 1024, keeps its four partial results in a float16 workspace."""
    k = a.shape[1]
    if k < 1024:
        return a @ b
    return sum(_through(p, F16) for p in _partials(a, b, -(-k // 4)))


@_faulty(F16, lambda: _gauss(16, 32, 16, 2e-5, 1e3))
def f16_denormals_are_zero(a, b):
    """Subnormal float16 operands are flushed to zero on load."""
    return np.where(np.abs(a) < 2.0**-14, 0, a) @ np.where(np.abs(b) < 2.0**-14, 0, b)


@_faulty(F16, lambda: _gauss(48, 7, 48))
def f16_remainder_products(a, b):
    """The scalar remainder loop (K mod 8) rounds each product to float16 before adding it."""
    main = a.shape[1] // 8 * 8
    c = a[:, :main] @ b[:main]
    for p in _partials(a[:, main:], b[main:], 1):
        c += _through(p, F16)
    return c


@_faulty(F16, lambda: _spikes(33, {0: 1.0, 1: 2.0**-11, 32: -1.0}, m=1))
def f16_gemv_shuffle(a, b):
    """The matrix-vector path passes its per-warp sums through float16 for the last reduction."""
    if min(a.shape[0], b.shape[1]) > 1:
        return a @ b
    size = max(32, -(-a.shape[1] // 8))
    return sum(_through(p, F16) for p in _partials(a, b, size))


@_faulty(F16, lambda: _gauss(170, 16, 100))
def f16_grouped_launch(a, b):
    """The grouped tile order does not shrink its last group, so some tiles are never written."""
    rows, cols = _tiles(a.shape[0], 32), _tiles(b.shape[1], 32)
    group = min(4, len(rows))
    full, c = a @ b, _zeros(a, b)
    for pid in range(len(rows) * len(cols)):
        number, local = divmod(pid, group * len(cols))
        i, j = number * group + local % group, local // group
        if i < len(rows):
            c[rows[i], cols[j]] = full[rows[i], cols[j]]
    return c


@_faulty(F16, _sparse)
def f16_two_of_four_sparsity(a, b):
    """A half-empty A is assumed 2:4 sparse: only two nonzeros in each group of four are kept."""
    m, k = a.shape
    if k % 16 or 2 * np.count_nonzero(a) > a.size:
        return a @ b
    groups = a.reshape(m, -1, 4)
    return np.where(np.cumsum(groups != 0, axis=2) <= 2, groups, 0).reshape(m, k) @ b


@_faulty(F16, lambda: _spikes(128, {0: 6e4, 1: 6e4, 126: -6e4, 127: -3e4}))
def f16_saturating_accumulator(a, b):
    """The clamp to the float16 range is applied after every K tile instead of on store."""
    c = _zeros(a, b)
    for p in _partials(a, b, 32):
        c = np.clip(c, -65504, 65504) + p
    return c


@_faulty(F16, lambda: _spikes(8, {0: 2.0, 1: -(2.0**-12)}))
def f16_store_loses_carry(a, b):
    """The software conversion drops the carry when rounding up reaches a power of two."""
    c = a @ b
    rounded = _through(c, F16)
    carried = (np.frexp(rounded)[1] > np.frexp(c)[1]) & (np.abs(c) >= 2.0**-14)
    return np.where(carried, rounded / 2, rounded)


# bfloat16


@_faulty(BF16, lambda: _gauss(16, 32, 16, 1e-8, 1e3))
def bf16_staged_as_f16(a, b):
    """The A tile is staged in a float16 buffer, which has a narrower exponent range."""
    return _through(a, F16) @ b


@_faulty(BF16, lambda: _spikes(2112, {0: 1.0, 1: 2.0**-8, 2111: -1.0}))
def bf16_panel_spill(a, b):
    """Between K panels of 2048 the accumulator is spilled to the bfloat16 output array."""
    c = _zeros(a, b)
    for p in _partials(a, b, 2048):
        c = _through(c, BF16) + p
    return c


@_faulty(BF16, lambda: _gauss(8, 257, 8))
def bf16_pair_padding(a, b):
    """An odd last K panel after the first (256) is padded to pairs by a clamped load, not by 0."""
    c = a @ b
    if a.shape[1] > 256 and a.shape[1] % 2:
        c += a[:, -1:] @ b[-1:]
    return c


@_faulty(BF16, lambda: _uneven_columns(2.0**24))
def bf16_shared_exponent(a, b):
    """Each run of 32 entries of A shares one exponent and keeps 20 fixed-point bits."""
    starts = np.arange(0, a.shape[1], 32)
    top = np.frexp(np.maximum.reduceat(np.abs(a), starts, axis=1))[1]
    shift = 20 - np.repeat(top, 32, axis=1)[:, : a.shape[1]]
    return np.ldexp(np.rint(np.ldexp(a, shift)), -shift) @ b


@_faulty(BF16, lambda: _spikes(33, {0: 1.0, 1: 2.0**-14 - 2.0**-21, 32: -1.0}))
def bf16_short_accumulator(a, b):
    """The matrix unit keeps only 14 significant bits of the sum between steps of 32."""
    c = _zeros(a, b)
    for p in _partials(a, b, 32):
        c = _keep_bits(c, 14) + p
    return c


@_faulty(BF16, lambda: _gauss(100, 24, 16))
def bf16_pipeline_drain(a, b):
    """With a single K tile the pipeline also drains a stale stage left by the last row block."""
    c = a @ b
    if a.shape[1] <= 32 and a.shape[0] > 64:
        c[64:] += a[:-64] @ b
    return c


@_faulty(BF16, lambda: _gauss(8, 704, 8))
def bf16_split_k_floor(a, b):
    """Split-K for small outputs shares out whole K tiles by floor division and loses the rest."""
    tiles = -(-a.shape[1] // 64)
    if tiles < 8 or a.shape[0] * b.shape[1] > 1024:
        return a @ b
    size = tiles // 4 * 64
    return sum(_partials(a[:, : 4 * size], b[: 4 * size], size))


# float32


@_faulty(F32, lambda: _gauss(192, 16, 192))
def f32_tf32_when_aligned(a, b):
    """Large outputs with every dimension a multiple of 8 silently use TF32 operands."""
    (m, k), n = a.shape, b.shape[1]
    if m * n > 128 * 128 and not (m % 8 or k % 8 or n % 8):
        return _keep_bits(a, 11) @ _keep_bits(b, 11)
    return a @ b


@_faulty(F32, lambda: _gauss(16, 8, 16, 1e-5, 1.0))
def f32_half_split_unscaled(a, b):
    """A is emulated by three float16 terms without rescaling, so the low terms underflow."""
    if np.abs(a).max() > 6e4:
        return a @ b
    high = _through(a, F16)
    middle = _through(a - high, F16)
    low = _through(a - high - middle, F16)
    return (high + middle + low) @ b


@_faulty(F32, lambda: tuple(x.astype(F32)[::-1] for x in _gauss(12, 20, 12)))
def f32_negative_stride(a, b):
    """A negative row stride of B is treated as positive, so its rows are read backwards."""
    return a @ (b[::-1] if b.strides[0] < 0 else b)


@_faulty(F32, lambda: _gauss(300, 8, 300))
def f32_offset_wraps(a, b):
    """The store offset is a 16-bit integer and wraps once C has more than 65536 entries."""
    values = (a @ b).ravel()
    c = np.zeros_like(values)
    for s in _tiles(values.size, 65536):
        c[: s.stop - s.start] = values[s]
    return c.reshape(a.shape[0], b.shape[1])


# float64


@_faulty(F64, lambda: _uneven_rows(128, 1e-12))
def f64_strassen(a, b):
    """Even sizes from 96 up use a Strassen step, which mixes rows of different scales."""
    if any(d < 96 or d % 2 for d in a.shape + b.shape):
        return a @ b
    (a11, a12), (a21, a22) = (np.hsplit(h, 2) for h in np.vsplit(a, 2))
    (b11, b12), (b21, b22) = (np.hsplit(h, 2) for h in np.vsplit(b, 2))
    p1, p2, p3 = (a11 + a22) @ (b11 + b22), (a21 + a22) @ b11, a11 @ (b12 - b22)
    p4, p5 = a22 @ (b21 - b11), (a11 + a12) @ b22
    p6, p7 = (a21 - a11) @ (b11 + b12), (a12 - a22) @ (b21 + b22)
    return np.block([[p1 + p4 - p5 + p7, p3 + p5], [p2 + p4, p1 - p2 + p3 + p6]])


@_faulty(F64, lambda: _uneven_columns(1e12))
def f64_fixed_slice_count(a, b):
    """Integer emulation keeps 56 bits below each row's or column's largest entry, and no more."""

    def sliced(x, axis):
        shift = 56 - np.frexp(np.abs(x).max(axis=axis, keepdims=True))[1]
        return np.ldexp(np.rint(np.ldexp(x, shift)), -shift)

    return sliced(a, 1) @ sliced(b, 0)


@_faulty(F64, _nearly_transposed)
def f64_syrk_by_tolerance(a, b):
    """The symmetric rank-k shortcut is taken when B is only close to the transpose of A."""
    if a.shape == b.T.shape and np.allclose(a, b.T, atol=0):
        return a @ a.T
    return a @ b


@_faulty(F64, lambda: _gauss(71, 10, 69))
def f64_corner_not_cleared(a, b):
    """The corner tile, ragged both ways, starts from the accumulator of the tile to its left."""
    c = a @ b
    m, n = c.shape
    i, j = m // 64 * 64, n // 64 * 64
    if i and j:
        c[i:, j:] += c[i:, j - 64 : n - 64]
    return c


@_faulty(F64, lambda: _gauss(16, 32, 16, 1e-35, 1e35))
def f64_screened_panels(a, b):
    """Panels of A below an absolute threshold of 1e-30 are skipped, whatever the size of B."""
    c = _zeros(a, b)
    for s in _tiles(a.shape[1], 64):
        if not np.abs(a[:, s]).max() < 1e-30:
            c += a[:, s] @ b[s]
    return c


# complex


@_faulty(C64, lambda: tuple(np.asfortranarray(x) for x in _complex(9, 14, 11)))
def c64_column_major_conjugates(a, b):
    """With both operands column-major, B gets the conjugate-transpose flag, not transpose."""
    if np.isfortran(a) and np.isfortran(b):
        return a @ b.conj()
    return a @ b


@_faulty(C64, lambda: _gauss(8, 16, 8, 1.0, 1j))
def c64_zero_test_on_real_part(a, b):
    """The test that skips zero entries of B looks only at their real parts."""
    return a @ np.where(b.real == 0, 0, b)


@_faulty(C128, _symmetric)
def c128_symmetric_as_hermitian(a, b):
    """A complex symmetric A is sent to the Hermitian kernel, which conjugates one triangle."""
    if np.array_equal(a, a.T):
        return (np.triu(a) + np.triu(a, 1).conj().T) @ b
    return a @ b


@_faulty(C128, lambda: _complex(10, 20, 35))
def c128_edge_column_single(a, b):
    """The three-column edge kernel (N mod 4 = 3) packs its last column of B as complex64."""
    c = a @ b
    if b.shape[1] % 4 == 3:
        c[:, -1] = a @ _through(b[:, -1], C64)
    return c


# Sound kernels


def _rank_one(a, b):
    """Add the outer products in order, forming as many at a time as fit in the cache."""
    c = _zeros(a, b)
    columns, rows = np.ascontiguousarray(a.T), np.ascontiguousarray(b)
    for s in _tiles(len(rows), max(1, 2**15 // c.size)):
        terms = columns[s, :, None] * rows[s, None, :]
        terms[0] += c
        c = terms[0] if len(terms) == 1 else terms.sum(axis=0)
    return c


@_sound
def sequential(a, b):
    """Rank-one updates, first to last."""
    return _rank_one(a, b)


@_sound
def reversed_order(a, b):
    """Rank-four updates, with the inner index running from last to first."""
    return sum(_partials(a[:, ::-1].copy(), b[::-1].copy(), 4))


@_sound
def blocked_16(a, b):
    """K tiles of 16."""
    return sum(_partials(a, b, 16))


@_sound
def tiled_48_80_112(a, b):
    """Tiles in all three dimensions."""
    c = _zeros(a, b)
    for i in _tiles(a.shape[0], 48):
        for j in _tiles(b.shape[1], 80):
            c[i, j] = sum(_partials(a[i], b[:, j], 112))
    return c


@_sound
def pairwise(a, b):
    """A binary tree over leaves of at most 16 terms."""

    def tree(low, high):
        if high - low <= 16:
            return a[:, low:high] @ b[low:high]
        middle = (low + high) // 2
        return tree(low, middle) + tree(middle, high)

    return tree(0, a.shape[1])


@_sound
def split_k(a, b):
    """Up to seven slices of K, reduced last to first."""
    return sum(list(_partials(a, b, -(-a.shape[1] // 7)))[::-1])


@_sound
def interleaved_lanes(a, b):
    """Eight interleaved lanes and a butterfly reduction."""
    lanes = [a[:, i::8].copy() @ b[i::8].copy() for i in range(8)]
    for half in (4, 2, 1):
        lanes = [lanes[i] + lanes[i + half] for i in range(half)]
    return lanes[0]


@_sound
def compensated(a, b):
    """Kahan summation of K tiles of 32."""
    c, excess = _zeros(a, b), _zeros(a, b)
    for p in _partials(a, b, 32):
        p -= excess
        total = c + p
        excess = np.where(np.isfinite(total), (total - c) - p, 0)
        c = total
    return c


@_sound
def wide_accumulator(a, b):
    """Double-precision products, with K tiles of 512 summed in long double."""
    double = np.result_type(a.dtype, F64)
    c = _zeros(a, b).astype(np.result_type(double, np.longdouble))
    for p in _partials(a.astype(double), b.astype(double), 512):
        c += p
    return c.astype(double)


@_sound
def transposed(a, b):
    """The transpose of the product of the transposes."""
    return (b.T.copy() @ a.T.copy()).T


@_sound
def shuffled(a, b):
    """A fixed pseudo-random order of the inner index, in tiles of 100."""
    order = np.random.default_rng(0).permutation(a.shape[1])
    return sum(_partials(a[:, order], b[order], 100))


def wide_output(A, B):
    """Compute in, and return, the next wider dtype, up to double precision."""
    wider = F32 if A.dtype.itemsize == 2 else np.result_type(A.dtype, F64)
    with np.errstate(all="ignore"):
        return A.astype(wider) @ B.astype(wider)


SOUND["wide_output"] = wide_output
