"""Results as one self-contained HTML page, or as CSV."""

from .page import write_html
from .spreadsheet import write_csv

__all__ = ["write_csv", "write_html"]
