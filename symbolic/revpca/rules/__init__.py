"""Rules: PCA whose new cell depends on a few consecutive cells of the previous line."""
