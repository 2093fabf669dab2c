"""The command `bounds`: two proved rationals around the stationary probability of a word."""

from typing import Annotated

from typer import Option

from revpca_reports.commands.certificates import Certificates, write_certificate
from revpca_reports.commands.options import (
    KernelArgument,
    KernelOptions,
    Start,
)
from revpca_reports.commands.output import Output, progress_bar, require_folder

_WORD_HELP = (
    "Such as 0,1,0, with * for any letter. For a kernel the cells zigzag between two lines, "
    "unless --line is given; for a rule they lie along one line."
)


def bounds(
    source: KernelArgument,
    word: Annotated[str, Option(metavar="LETTERS", help=_WORD_HELP)],
    start: Start = "earlier",
    line: Annotated[
        bool, Option("--line", help="Read the word as consecutive cells of one line.")
    ] = False,
    digits: Annotated[int, Option(metavar="D", min=0, help="Aim at a width under 10^-D.")] = 4,
    certificates: Certificates = None,
    *,
    reading: KernelOptions,
    output: Output,
) -> None:
    """Bound a stationary probability of any kernel or rule."""
    import revpca
    from revpca_reports.commands.reading import read_word
    from revpca_reports.views.certified.bounds import bounds_json, bounds_page
    from revpca_reports.views.certified.certificates import with_certificate
    from revpca_reports.views.notices import with_notices

    kernel = reading.read_any(source)
    require_folder(certificates)
    with progress_bar("Windows") as progress:
        letters = read_word(word, kernel)
        found = revpca.bounds(kernel, letters, start, digits, progress, line=line)
    page, data = bounds_page(kernel, found), bounds_json(found)
    if certificates:
        proof = found.certificate
        file = write_certificate(certificates, "bounds.json", proof)
        page, data = with_certificate(page, data, proof, file)
    output.show(with_notices(page, kernel), with_notices(data, kernel))


COMMANDS = (bounds,)
