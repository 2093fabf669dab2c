"""Load the claims that a user's Python file declares."""

import contextlib
import os
import runpy
import sys
from pathlib import Path

from revpca import InputError
from revpca_proofs.examiner.claims import Claim, collecting
from revpca_proofs.examiner.outcomes import describe


def load_claims(path: str | os.PathLike[str]) -> tuple[Claim, ...]:
    """Run a Python file, as `python FILE` would, and collect the claims that it declares.

    The file is executed, so load only files that you trust.

    Parameters
    ----------
    path : str or path-like
        A file that uses the decorator `claim`.

    Returns
    -------
    tuple of Claim
        The claims, in the order of the file. Their checks have not been run.

    Raises
    ------
    InputError
        If the file is missing, fails, or declares no claim.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "draft.py")
    ...     _ = path.write_text("from revpca_proofs import claim\\nclaim('a', '')(lambda: None)")
    ...     [(found.id, found.where) for found in load_claims(path)]
    [('a', 'draft.py, line 2')]
    """
    filename = os.fspath(path)
    if not Path(filename).is_file():
        raise InputError(f"cannot read {filename}: there is no such file")
    sys.path.insert(0, folder := str(Path(filename).resolve().parent))
    try:
        with collecting() as claims, contextlib.redirect_stdout(sys.stderr):
            runpy.run_path(filename)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {filename}: {describe(error, filename)}") from None
    finally:
        sys.path.remove(folder)
    if not claims:
        raise InputError(f"{filename} declares no claim")
    return tuple(claims)
