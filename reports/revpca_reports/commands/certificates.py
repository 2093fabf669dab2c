"""The option --certificates, and the files that it writes."""

import json
from importlib import resources
from pathlib import Path
from typing import Annotated, Any

from typer import Option

Certificates = Annotated[
    Path | None, Option(metavar="DIR", help="Also write the certificate, and its checker.")
]


def write_certificate(
    folder: Path,
    name: str,
    certificate: dict[str, Any],
    package: str = "revpca.certified",
    checker: str = "check_kernel.py",
) -> Path:
    """Write a certificate, with one key on each line, and put its checker beside it."""
    from revpca.files.writing import write_atomically

    fields = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in certificate.items())
    write_atomically(folder / checker, resources.files(package).joinpath(checker).read_bytes())
    write_atomically(folder / name, "{\n" + ",\n".join(fields) + "\n}\n")
    return folder / name
