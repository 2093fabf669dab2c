"""The searches in floating point. They only propose tables, and no verdict rests on them."""
