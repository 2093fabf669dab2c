"""Kernel files: CSV, JSON and TOML."""
