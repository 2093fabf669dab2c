"""Options that several commands share. Only Typer is imported here, so that --help is quick.

Options that go together are the fields of a dataclass. A command takes the dataclass as one
argument, and `with_groups` spreads it out for Typer.
"""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

if TYPE_CHECKING:
    from revpca import Kernel, MarkovLaw, ProductLaw
    from revpca.kernels.automaton import Automaton

_KERNEL_HELP = "A CSV, JSON, TOML, .xlsx or .npy file, - for standard input, or a model's name."

KernelArgument = Annotated[str, Argument(metavar="KERNEL", help=_KERNEL_HELP)]
OptionalKernel = Annotated[str | None, Argument(metavar="[KERNEL]", help=_KERNEL_HELP)]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Fix a parameter; may be repeated."),
]
Assume = Annotated[
    list[str] | None,
    Option(
        "--assume",
        metavar="RANGE",
        help="Narrow the parameters, as '0 < q < 1/2'; may be repeated.",
    ),
]
LawFile = Annotated[
    str | None, Option("--law", metavar="FILE", help="A matrix-product law, as a TOML file.")
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON document.")]
Picture = Annotated[Path, Option(metavar="FILE", help="The picture: .png or .svg.")]
Save = Annotated[
    Path | None, Option(metavar="FILE", help="Also save the kernel as .csv, .json or .toml.")
]
Size = Annotated[int | None, Option("--n", metavar="N", help="The number of letters.")]
Seed = Annotated[int, Option(metavar="S", help="The same seed gives the same result.")]
Width = Annotated[int, Option(metavar="W", help="Cells per line.")]
Steps = Annotated[int, Option(metavar="T", help="Lines, the two initial ones included.")]
Start = Annotated[str, Option(metavar="LINE", help="Its first cell's line: earlier or later.")]
Window = Annotated[
    int,
    Option(
        "--cells",
        "--window",
        metavar="K",
        min=1,
        help="Count the steps until any K cells in a row are within 1% of stationary. "
        "--window is its older name.",
    ),
]
Jobs = Annotated[
    int | None, Option(metavar="N", help="Use at most N processes; by default one a core.")
]
Seconds = Annotated[
    float, Option(metavar="S", help="Time allowed to SymPy for each sum or integral.")
]


@dataclass(frozen=True)
class KernelOptions:
    """How a kernel is read."""

    settings: Settings = None
    assume: Assume = None
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The file's encoding, if it is not detected.")
    ] = None
    rationalize: Annotated[
        bool,
        Option(
            "--rationalize", help="Read decimals as the simplest fractions within their digits."
        ),
    ] = False

    def title(self, automaton: "Automaton") -> str:
        """The title of a picture: the name of the PCA, and the values that --set gave it."""
        return ", ".join([automaton.name, *(self.settings or ())])

    def read_any(self, source: str, free: Iterable[str] = ()) -> "Automaton":
        """A kernel or a rule. The parameters named in `free` do not take their defaults."""
        from revpca_reports.commands.reading import load_any

        return load_any(source, self, free=free)

    def read(self, source: str) -> "Kernel":
        """A kernel. A rule is refused, with the reason."""
        from revpca_reports.commands.reading import load_kernel

        return load_kernel(source, self)

    def load(self, source: str, law: "ProductLaw | MarkovLaw | None" = None) -> "Kernel":
        """As `read`, with a note if rounded decimals may have changed a verdict."""
        from revpca_reports.commands.reading import point_to_rationalize

        point_to_rationalize(kernel := self.read(source), law)
        return kernel

    def load_any(self, source: str) -> "Automaton":
        """As `read_any`, with a note if rounded decimals may have changed a verdict."""
        from revpca_reports.commands.reading import point_to_rationalize

        point_to_rationalize(automaton := self.read_any(source))
        return automaton


@dataclass(frozen=True)
class LawOptions:
    """A law of the user's own."""

    p: Annotated[
        str | None, Option("--p", metavar="P", help="A product law, such as 1/6,1/3,1/2.")
    ] = None
    forward: Annotated[
        str | None,
        Option("--F", metavar="ROWS", help="F of a Markov law, such as '1/2,1/2;1/4,3/4'."),
    ] = None
    backward: Annotated[str | None, Option("--B", metavar="ROWS", help="B of that Markov law.")] = (
        None
    )

    def read(self) -> "ProductLaw | MarkovLaw | None":
        from revpca_reports.commands.reading import read_law

        return read_law(self.p, self.forward, self.backward)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command, with each dataclass among its arguments replaced by that class's fields."""
    groups: dict[str, Any] = {}
    flat: list[Parameter] = []
    for name, parameter in signature(command).parameters.items():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
        flat += signature(groups[name]).parameters.values() if name in groups else [parameter]

    @wraps(command)
    def run(**values: object) -> None:
        for name, group in groups.items():
            values[name] = group(*(values.pop(field.name) for field in dataclasses.fields(group)))
        command(**values)

    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    vars(run)["__signature__"] = Signature([x.replace(kind=Parameter.KEYWORD_ONLY) for x in flat])
    return run
