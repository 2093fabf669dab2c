"""The command `simulate`: a picture of a space-time diagram, an estimate, or both."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from revpca_reports.commands.options import (
    AsJson,
    KernelArgument,
    KernelOptions,
    LawFile,
    LawOptions,
    Seed,
    Start,
)
from revpca_reports.commands.output import Output, progress_bar, require_folder

if TYPE_CHECKING:
    from revpca.kernels.automaton import Automaton
    from revpca.laws.matrix_product import AnyLaw

_PICTURE_SIDE = 100

FromWord = Annotated[
    str | None,
    Option(
        "--from",
        metavar="WORD",
        help="Start from this word, repeated; or with `single`, from one cell of the last letter.",
    ),
]


@dataclass(frozen=True)
class Sizes:
    """How much to simulate. A size that is not given is None, since its default depends on use."""

    width: Annotated[
        int | None,
        Option(metavar="W", help="Cells per line; 100 for a picture, 4000 for an estimate."),
    ] = None
    steps: Annotated[
        int | None,
        Option(
            metavar="T",
            help="Lines, the initial ones included; 100 for a picture, 2000 for an estimate.",
        ),
    ] = None
    runs: Annotated[
        int | None, Option(metavar="N", help="Independent runs of an estimate; 16.")
    ] = None
    burn_in: Annotated[
        int | None, Option(metavar="T", help="Lines that an estimate discards; a quarter of them.")
    ] = None


def _read_automaton(
    source: str, reading: KernelOptions, given: LawOptions, law_file: str | None
) -> "tuple[Automaton, AnyLaw | None]":
    """A law goes with a kernel only. Without one, a rule will do as well."""
    from revpca import Kernel
    from revpca_reports.commands.reading import load_with_law, point_to_rationalize

    if law_file or given.read():
        return load_with_law(source, reading, given, law_file)
    automaton = reading.read_any(source)
    if isinstance(automaton, Kernel):
        point_to_rationalize(automaton)
    return automaton, None


def read_initial(text: str | None, automaton: "Automaton") -> str | list[str] | None:
    """What --from names: "single", unless that is a letter, or the letters of a word."""
    from revpca import InputError
    from revpca.diagrams.starts import SINGLE
    from revpca.errors import located
    from revpca_reports.commands.reading import read_word

    if text is None or (text == SINGLE and SINGLE not in automaton.alphabet):
        return text
    if not text.strip(", "):
        raise InputError(f"--from takes a word such as 1,0,0, or {SINGLE}")
    with located(f"--from takes a word or {SINGLE}"):
        return [automaton.alphabet[automaton.index(x)] for x in read_word(text, automaton)]


def simulate(
    source: KernelArgument,
    out: Annotated[Path | None, Option(metavar="FILE", help="The picture: .png or .svg.")] = None,
    word: Annotated[
        str | None,
        Option(
            metavar="LETTERS",
            help="Estimate the probability of this zigzag, or of this word on a rule's line; "
            "* is any letter.",
        ),
    ] = None,
    start: Start = "earlier",
    line: Annotated[
        bool, Option("--line", help="Read --word along one line, not along a zigzag.")
    ] = False,
    from_word: FromWord = None,
    uniform: Annotated[
        bool, Option("--uniform", help="Start from uniform letters, not from an invariant law.")
    ] = False,
    ring: Annotated[
        bool, Option("--ring", help="Wrap the picture's line around. An estimate always does.")
    ] = False,
    seed: Seed = 0,
    law_file: LawFile = None,
    *,
    sizes: Sizes,
    given: LawOptions,
    reading: KernelOptions,
    as_json: AsJson = False,
) -> None:
    """Draw a space-time diagram, or estimate a probability."""
    import revpca
    from revpca.files.writing import write_atomically
    from revpca.without_law.estimates import estimate
    from revpca_reports.commands.reading import read_word
    from revpca_reports.document import Document
    from revpca_reports.views.estimates import estimate_json, estimate_page
    from revpca_reports.views.laws import law_json
    from revpca_reports.views.notices import with_notices
    from revpca_reports.views.simulations import picture_sentence, start_name

    if word is None and (line or start != "earlier" or {sizes.runs, sizes.burn_in} != {None}):
        raise revpca.InputError("--line, --start, --runs and --burn-in go with --word")
    if word is None and out is None:
        raise revpca.InputError("give --out for a picture, --word for an estimate, or both")
    if out is not None:
        from revpca_reports.pictures import picture_format

        kind = picture_format(out)
        require_folder(out.parent)
    automaton, law = _read_automaton(source, reading, given, law_file)
    initial = read_initial(from_word, automaton)
    starts_given = (law is not None) + uniform + (initial is not None)
    if starts_given > 1:
        raise revpca.InputError("give one start only: --from, --uniform or a law")

    data: dict[str, Any] = {"out": None}
    about_picture = ""
    if out is not None:
        width, steps = (_PICTURE_SIDE if x is None else x for x in (sizes.width, sizes.steps))
        # Beside an estimate, the picture starts as its runs do, and so never from a frozen law.
        uniform = uniform or (word is not None and not starts_given)
        run = revpca.simulate(
            automaton, width, steps, seed, law=law, ring=ring, uniform=uniform, initial=initial
        )
        law = run.law
        by_default = not (starts_given or uniform)
        about_picture = picture_sentence(run, out, start_name(automaton, law, initial), by_default)
        data = {"out": str(out), "width": width, "steps": steps, "seed": seed}
    page = Document(about_picture, [])

    if word is not None:
        letters = read_word(word, automaton)
        chosen = {name: size for name, size in vars(sizes).items() if size is not None}
        with progress_bar("Steps") as progress, warnings.catch_warnings():
            if not as_json:
                warnings.simplefilter("ignore", UserWarning)  # The page has them.
            found = estimate(
                automaton,
                letters,
                start,
                line=line,
                initial=initial,
                law=law,
                seed=seed,
                progress=progress,
                **chosen,
            )
        page = estimate_page(automaton, found, start_name(automaton, law, initial), about_picture)
        data |= estimate_json(found)

    if out is not None:
        from revpca_reports.pictures import space_time_picture

        write_atomically(out, space_time_picture([(reading.title(automaton), run)], kind))
    data |= {"law": law_json(law) if law else None, "from": initial}
    Output(as_json).show(with_notices(page, automaton), with_notices(data, automaton))


COMMANDS = (simulate,)
