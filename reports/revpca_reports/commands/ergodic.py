"""The command `ergodic`: at given values of the parameters, or on a whole range of them."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from revpca_reports.commands.certificates import Certificates, write_certificate
from revpca_reports.commands.options import Jobs, KernelArgument, KernelOptions, Window
from revpca_reports.commands.output import Output, progress_bar, require_file, require_folder

if TYPE_CHECKING:
    from revpca import Ergodicity
    from revpca.kernels.automaton import Automaton
    from revpca.ranges.results import RangeErgodicity
    from revpca_reports.document import Document

_METHOD_HELP = "Try only this one, such as dobrushin, fourier or coupling."
_OVER_HELP = "Prove it on a range of a parameter; once or twice. By default, the kernel's own."
_PICTURE_HELP = "Draw what is proved on the range: .png or .svg."


@dataclass(frozen=True)
class _Answer:
    page: "Document"
    data: dict[str, Any]


def ergodic(
    source: KernelArgument,
    window: Window = 10,
    method: Annotated[str | None, Option(metavar="NAME", help=_METHOD_HELP)] = None,
    certificates: Certificates = None,
    over: Annotated[list[str] | None, Option(metavar="NAME=LOW..HIGH", help=_OVER_HELP)] = None,
    picture: Annotated[Path | None, Option(metavar="FILE", help=_PICTURE_HELP)] = None,
    jobs: Jobs = None,
    *,
    reading: KernelOptions,
    output: Output,
) -> None:
    """Prove that a PCA forgets its start, at a point or on a range."""
    import revpca
    from revpca_reports.views.notices import with_notices

    given = _read_over(over or [])
    _require_picture(picture)
    require_folder(certificates)
    kernel = reading.read_any(source, free=tuple(given))

    if not (given or picture or _has_own_range(kernel)):
        with progress_bar("Coupling") as progress:
            answer = _at_a_point(
                kernel, revpca.ergodic(kernel, method, progress), window, certificates
            )
    else:
        from revpca.ranges.search import ergodic_over

        with progress_bar("Searching") as progress:
            found = ergodic_over(kernel, given or None, method, jobs=jobs, progress=progress)
        drawing = _drawn(found, reading.title(kernel), picture) if picture else None
        if given:
            answer = _on_a_range(kernel, found, certificates)
        else:
            answer = _on_its_own_range(kernel, found, method, window, certificates)
        if picture and drawing:
            answer = _with_picture(answer, picture, drawing)

    output.show(with_notices(answer.page, kernel), with_notices(answer.data, kernel))
    if answer.data["verdict"] != "yes":
        raise Exit(1)


def _read_over(texts: list[str]) -> dict[str, tuple[object, object]]:
    from revpca.errors import InputError, excerpt
    from revpca_reports.commands.reading import read_ranges

    ranges: dict[str, tuple[object, object]] = {}
    for name, ends in read_ranges(texts).items():
        if isinstance(ends, list):
            raise InputError(
                f"here --over takes a range, as {excerpt(name)}=0..1/2; "
                "for a list of values, use `revpca sweep`"
            )
        ranges[name] = ends
    return ranges


def _has_own_range(kernel: "Automaton") -> bool:
    if not kernel.parameters:
        return False
    from revpca.ranges.own_range import own_range

    return own_range(kernel) is not None


def _require_picture(picture: Path | None) -> None:
    """Before long work: refuse a picture that could not be written."""
    if picture is None:
        return
    from revpca_reports.pictures import picture_format

    picture_format(picture)
    require_file(picture)


def _drawn(found: "RangeErgodicity", title: str, picture: Path) -> bytes:
    from revpca_reports.pictures import picture_format
    from revpca_reports.range_pictures import range_picture

    return range_picture(found, title, picture_format(picture))


def _with_picture(answer: _Answer, picture: Path, drawing: bytes) -> _Answer:
    from revpca.files.writing import write_atomically
    from revpca_reports.document import paragraph

    write_atomically(picture, drawing)
    page = replace(answer.page, blocks=[*answer.page.blocks, paragraph(f"Wrote {picture}.")])
    return _Answer(page, answer.data | {"picture": str(picture)})


def _at_a_point(
    kernel: "Automaton", found: "Ergodicity", window: int, certificates: Path | None
) -> _Answer:
    """At given values, or by a theorem for all values."""
    from revpca_reports.views.certified.certificates import with_certificate
    from revpca_reports.views.certified.ergodicity import ergodicity_json, ergodicity_page
    from revpca_reports.views.validity import with_validity

    page = with_validity(ergodicity_page(kernel, found, window), kernel, found)
    data = with_validity(ergodicity_json(found, window), kernel, found)
    if certificates:
        proof = found.certificate
        file = write_certificate(certificates, "ergodic.json", proof) if proof else None
        page, data = with_certificate(page, data, proof, file)
    return _Answer(page, data)


def _on_a_range(
    kernel: "Automaton", found: "RangeErgodicity", certificates: Path | None
) -> _Answer:
    from revpca_reports.views.certified.ranges import certificate_view, range_json, range_page

    page, data = range_page(kernel, found), range_json(found)
    if certificates:
        file = None
        if found.certificate:
            file = write_certificate(
                certificates, "ranges.json", found.certificate, "revpca.ranges", "check_ranges.py"
            )
        blocks, keys = certificate_view(found, file)
        page, data = replace(page, blocks=[*page.blocks, *blocks]), data | keys
    return _Answer(page, data)


def _on_its_own_range(
    kernel: "Automaton",
    found: "RangeErgodicity",
    method: str | None,
    window: int,
    certificates: Path | None,
) -> _Answer:
    """A theorem for all values keeps its own answer, with its rate. The range adds the ends."""
    import revpca
    from revpca_reports.views.certified.ranges import range_json, with_range

    general = revpca.ergodic(kernel, method)
    # The theorem says nothing where an entry vanishes, and that may be inside the range.
    fails_inside = general.is_yes and any(piece.verdict == "no" for piece in found.pieces)
    if general.verdict == "unknown" or fails_inside:
        answer = _on_a_range(kernel, found, certificates)
        return _Answer(answer.page, _at_a_point(kernel, general, window, None).data | answer.data)
    answer = _at_a_point(kernel, general, window, certificates)
    return _Answer(with_range(answer.page, found), range_json(found) | answer.data)


COMMANDS = (ergodic,)
