"""The QR factorization, and what is read from it."""
