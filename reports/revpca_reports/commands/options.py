"""Options that several commands share. Importing this costs nothing but Typer."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

_KERNEL_HELP = "A CSV, JSON or TOML file, - for standard input, or a model's name."

KernelArgument = Annotated[str, Argument(metavar="KERNEL", help=_KERNEL_HELP)]
OptionalKernel = Annotated[str | None, Argument(metavar="[KERNEL]", help=_KERNEL_HELP)]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Fix a parameter; may be repeated."),
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The file's encoding, if it is not detected.")
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON document.")]
AsLatex = Annotated[bool, Option("--latex", help="Print LaTeX, to compile alone or to \\input.")]
Out = Annotated[Path | None, Option(metavar="FILE", help="Write the output to this file.")]
Save = Annotated[
    Path | None, Option(metavar="FILE", help="Also save the kernel as .csv, .json or .toml.")
]
Size = Annotated[int | None, Option("--n", metavar="N", help="The number of letters.")]
Distribution = Annotated[
    str | None, Option("--p", metavar="P", help="A product law, such as 1/6,1/3,1/2.")
]
Forward = Annotated[
    str | None, Option("--F", metavar="ROWS", help="F of a Markov law, such as '1/2,1/2;1/4,3/4'.")
]
Backward = Annotated[str | None, Option("--B", metavar="ROWS", help="B of that Markov law.")]
Seed = Annotated[int, Option(metavar="S", help="The same seed gives the same result.")]
Width = Annotated[int, Option(metavar="W", help="Cells per line.")]
Steps = Annotated[int, Option(metavar="T", help="Lines, the two initial ones included.")]
Seconds = Annotated[
    float, Option(metavar="S", help="Time allowed to SymPy for each sum or integral.")
]
