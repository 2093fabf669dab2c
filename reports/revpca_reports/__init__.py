"""The command line, the reports and the pictures of revpca. This package has no Python API."""

__all__: list[str] = []
