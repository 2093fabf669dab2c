"""Answers for a PCA whose stationary law has no formula: bounds, sweeps and estimates."""
