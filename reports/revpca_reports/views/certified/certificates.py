"""The section that --certificates adds to an answer: how to check the file, or why none exists."""

import shlex
from dataclasses import replace
from pathlib import Path

from revpca_reports.document import Block, Document, Heading, Lines, paragraph
from revpca_reports.views.notation import Json, code

_NONE = (
    "This answer has no certificate, so none was written. "
    "The methods dobrushin, fourier and coupling have one; --method asks for them."
)
_ROUNDED = (
    "It lists a rounded kernel, and covers every kernel within its stated distance. "
    "That yours is one of them was certified in ball arithmetic here, and not by the checker."
)


def with_certificate(
    page: Document, data: Json, certificate: Json | None, file: Path | None
) -> tuple[Document, Json]:
    blocks: list[Block] = [Heading("Certificate")]
    if certificate is None or file is None:
        blocks.append(paragraph(_NONE))
        added: Json = {"certificate": None, "notes": [_NONE]}
    else:
        command = shlex.join(
            ["python", "-I", "-S", str(file.parent / "check_kernel.py"), str(file)]
        )
        blocks.append(Lines([code(command)]))
        added = {"certificate": str(file)}
        if certificate["distance"] != "0":
            blocks.append(paragraph(_ROUNDED))
            added["notes"] = [_ROUNDED]
    return replace(page, blocks=[*page.blocks, *blocks]), data | added
