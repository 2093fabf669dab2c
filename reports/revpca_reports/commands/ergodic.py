"""The command `ergodic`."""

from typing import Annotated

from typer import Exit, Option

from revpca_reports.commands.certificates import Certificates, write_certificate
from revpca_reports.commands.options import (
    KernelArgument,
    KernelOptions,
    Window,
)
from revpca_reports.commands.output import Output, progress_bar, require_folder

_METHOD_HELP = "Try only this one, such as dobrushin, fourier or coupling."


def ergodic(
    source: KernelArgument,
    window: Window = 10,
    method: Annotated[str | None, Option(metavar="NAME", help=_METHOD_HELP)] = None,
    certificates: Certificates = None,
    *,
    reading: KernelOptions,
    output: Output,
) -> None:
    """Prove that a kernel forgets its start, and how soon."""
    import revpca
    from revpca_reports.views.certified.certificates import with_certificate
    from revpca_reports.views.certified.ergodicity import ergodicity_json, ergodicity_page
    from revpca_reports.views.validity import with_validity

    kernel = reading.read(source)
    require_folder(certificates)
    with progress_bar("Coupling") as progress:
        found = revpca.ergodic(kernel, method, progress)
    page = with_validity(ergodicity_page(kernel, found, window), kernel, found)
    data = with_validity(ergodicity_json(found, window), kernel, found)
    if certificates:
        proof = found.certificate
        file = write_certificate(certificates, "ergodic.json", proof) if proof else None
        page, data = with_certificate(page, data, proof, file)
    output.show(page, data)
    if not found.is_yes:
        raise Exit(1)


COMMANDS = (ergodic,)
