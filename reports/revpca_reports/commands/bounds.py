"""The command `bounds`."""

from typing import Annotated

from typer import Option

from revpca_reports.commands.certificates import Certificates, write_certificate
from revpca_reports.commands.options import (
    KernelArgument,
    KernelOptions,
    Start,
)
from revpca_reports.commands.output import Output, progress_bar, require_folder


def bounds(
    source: KernelArgument,
    word: Annotated[str, Option(metavar="LETTERS", help="A horizontal zigzag, such as 0,1,0.")],
    start: Start = "earlier",
    digits: Annotated[int, Option(metavar="D", min=0, help="Aim at a width under 10^-D.")] = 4,
    certificates: Certificates = None,
    *,
    reading: KernelOptions,
    output: Output,
) -> None:
    """Bound a stationary probability of any kernel."""
    import revpca
    from revpca_reports.commands.reading import read_word
    from revpca_reports.views.certified.bounds import bounds_json, bounds_page
    from revpca_reports.views.certified.certificates import with_certificate

    kernel = reading.read(source)
    require_folder(certificates)
    with progress_bar("Windows") as progress:
        found = revpca.bounds(kernel, read_word(word, kernel), start, digits, progress)
    page, data = bounds_page(kernel, found), bounds_json(found)
    if certificates:
        proof = found.certificate
        file = write_certificate(certificates, "bounds.json", proof)
        page, data = with_certificate(page, data, proof, file)
    output.show(page, data)


COMMANDS = (bounds,)
