"""Jacobi matrices from spectral data. Each is given by its diagonal a and off-diagonal b > 0."""

from ._deboor_golub import deboor_golub, deboor_golub_direct
from ._gragg_harrod import (
    gragg_harrod,
    gragg_harrod_persymmetric,
    gragg_harrod_spectra,
    gragg_harrod_update,
)
from ._householder import householder_recurrence, householder_spectra
from ._persymmetric import persymmetric_jacobi
from ._stieltjes import discrete_stieltjes
from ._two_spectra import two_spectra_jacobi
from ._wendroff import wendroff_backward

__all__ = [
    "deboor_golub",
    "deboor_golub_direct",
    "discrete_stieltjes",
    "gragg_harrod",
    "gragg_harrod_persymmetric",
    "gragg_harrod_spectra",
    "gragg_harrod_update",
    "householder_recurrence",
    "householder_spectra",
    "persymmetric_jacobi",
    "two_spectra_jacobi",
    "wendroff_backward",
]
