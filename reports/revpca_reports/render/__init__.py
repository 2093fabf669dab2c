"""Documents as terminal text, LaTeX, PDF and HTML."""
