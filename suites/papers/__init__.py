"""The papers' printed figures, each recomputed with our own methods."""
