"""Compile LaTeX to PDF, with whichever TeX engine is installed."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from revpca import NoAnswerError

_ENGINES = ("pdflatex", "lualatex", "xelatex")
_SECONDS = 300
NO_ENGINE = (
    "no PDF was made, because no TeX engine is on PATH; install TeX Live or MiKTeX "
    "(on Debian: apt install texlive-latex-recommended)"
)


def find_engine() -> str | None:
    return next(filter(None, map(shutil.which, _ENGINES)), None)


def _run(engine: str, name: str, folder: Path) -> None:
    try:
        run = subprocess.run(
            [
                engine,
                "-interaction=nonstopmode",
                "-halt-on-error",
                "-no-shell-escape",
                f"{name}.tex",
            ],
            cwd=folder,
            env={**os.environ, "SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise NoAnswerError(f"{Path(engine).name} did not finish {name}.tex: {error}") from None
    if run.returncode or not (folder / f"{name}.pdf").exists():
        log = run.stdout.decode(errors="replace").splitlines()
        cause = next((line for line in log if line.startswith("!")), "it gave no reason")
        raise NoAnswerError(f"{Path(engine).name} failed on {name}.tex: {cause}")


def compile_pdf(engine: str, name: str, files: Mapping[str, bytes]) -> bytes:
    """Compile `name`.tex among `files` in a scratch folder. Fixed dates keep the bytes the same."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for filename, content in files.items():
            (folder / filename).write_bytes(content)
        for _ in range(2 if rb"\pageref" in files[f"{name}.tex"] else 1):
            _run(engine, name, folder)
        return (folder / f"{name}.pdf").read_bytes()
