"""The commands `verify`, which checks claims, and `report`, which writes them up."""

import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from revpca_reports.commands.options import AsJson, KernelOptions
from revpca_reports.commands.output import Output, progress_bar, require_folder


def verify(
    targets: Annotated[
        list[str] | None,
        Argument(
            metavar="[ID-PREFIX | FILE.py]...",
            help="The paper's claims by id, or Python files, which are run.",
        ),
    ] = None,
    section: Annotated[
        list[int] | None, Option(metavar="N", help="Only this section of the paper.")
    ] = None,
    strict: Annotated[bool, Option("--strict", help="Exit 1 if any claim is refuted.")] = False,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Also write JUnit XML.")] = None,
    certificates: Annotated[
        Path | None, Option(metavar="DIR", help="Also write each proof, and their checker.")
    ] = None,
    verbose: Annotated[
        bool, Option("--verbose", "-v", help="Show the evidence for every claim.")
    ] = False,
    jobs: Annotated[
        int | None,
        Option(metavar="N", help="Use at most N processes; by default one a core, up to four."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check the paper's statements, or your own claims."""
    import revpca_proofs
    from revpca import InputError
    from revpca.files.writing import write_atomically
    from revpca_proofs.prover.export import certificate_files
    from revpca_reports.render.junit import render_junit
    from revpca_reports.views.proving.claims import claims_document, failure
    from revpca_reports.views.proving.claims_json import claims_json

    files = dict.fromkeys(x for x in targets or () if x.lower().endswith(".py"))
    prefixes = [x for x in targets or () if x not in files]
    claims = [claim for path in files for claim in revpca_proofs.load_claims(path)]
    if prefixes or section or not files:
        claims += revpca_proofs.paper_claims(*prefixes, sections=section or ())
    if junit and junit.is_dir():
        raise InputError(f"cannot write {junit}: it is a folder")
    require_folder(certificates)
    with progress_bar("Claims") as progress:
        outcomes = revpca_proofs.verify(
            claims, context=revpca_proofs.paper_claims(), progress=progress, jobs=jobs
        )
    if junit:
        write_atomically(junit, render_junit(outcomes, strict))
    if certificates:
        proved = {x.claim.id: x.certificate for x in outcomes if x.certificate}
        for name, text in certificate_files(proved).items():
            write_atomically(certificates / name, text)
        if not proved:
            warnings.warn("none of these claims has a certificate", stacklevel=2)
    Output(as_json).emit(
        lambda: claims_document(outcomes, strict, verbose or len(outcomes) <= 3),
        lambda: claims_json(outcomes, with_slips=not (targets or section)),
    )
    if any(failure(outcome, strict) for outcome in outcomes):
        raise Exit(1)


def report(
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write to.")] = Path(
        "revpca-report"
    ),
    kernel: Annotated[
        str | None,
        Option(
            "--kernel", metavar="KERNEL", help="Write a dossier on this kernel or rule instead."
        ),
    ] = None,
    *,
    reading: KernelOptions,
    pdf: Annotated[bool, Option(help="Compile PDFs, if a TeX engine is on PATH.")] = True,
    check: Annotated[
        bool, Option("--check", help="Write nothing; exit 1 if the .tex files in DIR are stale.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write the report, the errata and the written proofs, as LaTeX, PDF and HTML."""
    import revpca_proofs
    from revpca import InputError, NoAnswerError
    from revpca_reports.document import Document, Lines
    from revpca_reports.publishing import publish, stale_files
    from revpca_reports.report.dossier import dossier
    from revpca_reports.report.paper import report_documents

    require_folder(out)
    outcomes: tuple[revpca_proofs.Outcome, ...] = ()
    if kernel is not None:
        documents = {"dossier": dossier(reading.load_any(kernel))}
    elif reading.settings or reading.assume:
        raise InputError("--set and --assume need --kernel")
    else:
        with progress_bar("Claims") as progress:
            outcomes = revpca_proofs.verify(revpca_proofs.paper_claims(), progress=progress)
        documents = report_documents(outcomes)
    if check and (stale := stale_files(documents, out)):
        raise NoAnswerError(f"stale: {', '.join(map(str, stale))}; run again without --check")
    written = [] if check else [str(path) for path in publish(documents, out, pdf)]
    document = Document("Up to date.", []) if check else Document("Wrote", [Lines(written)])
    Output(as_json).show(document, {"files": written})
    if not all(outcome.as_recorded for outcome in outcomes):
        raise Exit(1)


COMMANDS = (verify, report)
