"""All that a person sees: the command line, reports and pictures. It has no Python API."""

__all__: list[str] = []
