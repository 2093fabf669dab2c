"""Space-time diagrams: their reverses and exact marginals under a known law, and sampling."""
