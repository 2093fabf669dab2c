"""The command `prove`, which proves or refutes an identity for every alphabet."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from revpca_reports.commands.output import Output

_GIVEN_HELP = "condN, sym-G, a family, T>0 or an equation; may be repeated."


def prove(
    goal: Annotated[
        str | None, Argument(metavar="[EQUATION]", help="What to prove, or a name as for --given.")
    ] = None,
    given: Annotated[list[str] | None, Option(metavar="HYPOTHESES", help=_GIVEN_HELP)] = None,
    independent: Annotated[
        str | None, Option(metavar="CELLS", help="Ask instead about cells, such as '0,0 0,2 0,4'.")
    ] = None,
    certificate: Annotated[
        Path | None, Option(metavar="FILE", help="Write the certificate of a proof to this file.")
    ] = None,
    *,
    output: Output,
) -> None:
    """Prove an identity, or independence, for every alphabet."""
    from revpca import InputError
    from revpca.files.writing import write_atomically
    from revpca_proofs import prove as prove_equation
    from revpca_proofs import prove_independent
    from revpca_proofs.prover.export import certificate_text
    from revpca_reports.commands.reading import read_cells
    from revpca_reports.views.proving.proofs import proof_document, proof_json

    if (goal is None) == (independent is None):
        raise InputError("give one question: an equation, or --independent with cells")
    if goal is not None:
        proof = prove_equation(goal, given or ())
    else:
        try:
            cells = read_cells(independent or "")
        except InputError as error:
            raise InputError(str(error).replace("--cells", "--independent", 1)) from None
        proof = prove_independent(cells, given or ())
    if certificate and proof.certificate:
        write_atomically(certificate, certificate_text(proof.certificate))
    output.emit(lambda: proof_document(proof, output.as_latex), lambda: proof_json(proof))
    if proof.verdict != "yes":
        raise Exit(1)


COMMANDS = (prove,)
