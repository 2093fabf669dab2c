"""Write documents to files, as LaTeX, HTML and PDF.

All are rendered before any is written, and each file is replaced whole, so a failure leaves no
half-written output.
"""

import warnings
from collections.abc import Mapping
from pathlib import Path

from revpca.files.writing import write_atomically
from revpca_reports.document import Document, Figure
from revpca_reports.render.html import render_html
from revpca_reports.render.latex import render_latex
from revpca_reports.render.pdf import NO_ENGINE, compile_pdf, find_engine


def stale_files(documents: Mapping[str, Document], folder: Path) -> list[Path]:
    """The .tex files in the folder that are missing or differ from what would be written."""
    wanted = {
        folder / f"{name}.tex": render_latex(document) for name, document in documents.items()
    }
    return [
        path
        for path, text in wanted.items()
        if not path.is_file() or path.read_bytes() != text.encode()
    ]


def publish(documents: Mapping[str, Document], folder: Path, pdf: bool) -> list[Path]:
    files: dict[str, bytes] = {}
    for name, document in documents.items():
        files |= {f"{x.name}.png": x.png for x in document.blocks if isinstance(x, Figure)}
        files[f"{name}.tex"] = render_latex(document).encode()
        files[f"{name}.html"] = render_html(document).encode()
    engine = find_engine() if pdf else None
    if engine:
        files |= {f"{name}.pdf": compile_pdf(engine, name, files) for name in documents}
    elif pdf:
        warnings.warn(NO_ENGINE, stacklevel=2)
    for filename, content in files.items():
        write_atomically(folder / filename, content)
    return [folder / filename for filename in files]
