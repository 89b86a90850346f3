"""Linear programming by the simplex method, and the exchange of columns in its basis."""

from ._bartels_golub import bartels_golub_exchange, simplex_bartels_golub
from ._forrest_tomlin import forrest_tomlin_exchange, simplex_forrest_tomlin
from ._lu import simplex_lu
from ._product_form import product_form_exchange, simplex_product_form
from ._two_phase import Optimum
from ._updated_lu import UpdatedLU

__all__ = [
    "Optimum",
    "UpdatedLU",
    "bartels_golub_exchange",
    "forrest_tomlin_exchange",
    "product_form_exchange",
    "simplex_bartels_golub",
    "simplex_forrest_tomlin",
    "simplex_lu",
    "simplex_product_form",
]
