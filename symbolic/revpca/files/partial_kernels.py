"""Write a reverse of which only some rows are determined, with a remark that lists those rows."""

import json
import os
import re
from collections.abc import Sequence
from pathlib import Path

from revpca.files.kernel_files import kernel_text
from revpca.files.writing import write_atomically
from revpca.kernels.kernel import Kernel

# These would end a comment, or start a cell or a formula in a spreadsheet.
_UNSAFE_IN_A_COMMENT = re.compile(r'[,;|"=\x00-\x1f\x7f-\x9f]')


def _comment(determined: Sequence[Sequence[str]]) -> str:
    rows = " ".join(f"({' '.join(row)})" for row in determined)
    safe = _UNSAFE_IN_A_COMMENT.sub(lambda match: f"\\x{ord(match[0]):02x}", rows)
    return f"# Only these rows (a b c) are determined and the others are arbitrary: {safe}\n"


def write_partial_kernel(
    kernel: Kernel, determined: Sequence[Sequence[str]], path: str | os.PathLike[str]
) -> None:
    """As `write_kernel`, with the determined rows in a comment, or in JSON under a key."""
    text = kernel_text(kernel, path)
    if Path(path).suffix.lower() == ".json":
        rows = json.dumps(determined, ensure_ascii=False)
        write_atomically(path, f'{{"determined_rows": {rows},\n {text.removeprefix("{")}')
    else:
        write_atomically(path, _comment(determined) + text)
