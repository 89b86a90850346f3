"""Factorizations after a change of rank one: Gill, Golub, Murray and Saunders (1974)."""

from ._c1 import chol_update_c1, chol_update_gill_murray
from ._c2 import chol_update_c2
from ._c3 import chol_downdate_c3, chol_update_c3
from ._c4 import chol_update_c4
from ._c5 import chol_update_c5
from ._cod import cod_update, cod_update_special
from ._ldl import ldl_update
from ._qr_columns import qr_add_column, qr_delete_column
from ._qr_rank_one import qr_update
from ._qr_rows import qr_add_row, qr_delete_row
from ._sequence import chol_sequence
from ._three_multiply import givens_three_multiply
from ._without_q import r_add_column, r_add_row, r_delete_column, r_delete_row

__all__ = [
    "chol_downdate_c3",
    "chol_sequence",
    "chol_update_c1",
    "chol_update_c2",
    "chol_update_c3",
    "chol_update_c4",
    "chol_update_c5",
    "chol_update_gill_murray",
    "cod_update",
    "cod_update_special",
    "givens_three_multiply",
    "ldl_update",
    "qr_add_column",
    "qr_add_row",
    "qr_delete_column",
    "qr_delete_row",
    "qr_update",
    "r_add_column",
    "r_add_row",
    "r_delete_column",
    "r_delete_row",
]
