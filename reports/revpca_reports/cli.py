"""The `revpca` command: it collects the subcommands, prints help, and turns errors into exit codes.

Each module of `commands/` lists its subcommands in `COMMANDS`. They import the mathematics only
when they run, so that help is quick.
"""

import gc
import json
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from revpca_reports import commands
from revpca_reports.commands.options import with_groups
from revpca_reports.help_examples import EXAMPLES
from revpca_reports.render.control_characters import harmless
from revpca_reports.streams import discard, forgiving

# A command that is not named here is listed under the HEADING of its module.
_HEADINGS = {
    "Main commands": ("table", "reverse", "verify", "analyze"),
    "Your own kernel or rule": (
        *("ergodic", "bounds", "sweep"),
        *("conditions", "invariant", "marginal", "simulate", "show"),
    ),
    "Families and proofs": ("family", "orbits", "prove", "report"),
    "Models": ("models", "vertex", "animals", "tasep", "eden", "density"),
}
_SLOW_HELPERS = ("reading",)  # These hold no command, and import the mathematics.


class _CommandWithExample(TyperCommand):
    """A command whose help ends with its example."""

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        if example := EXAMPLES.get(self.name or ""):
            with formatter.section("Example"):
                formatter.write_text(example.purpose)
                # This line is never wrapped, so that it can be pasted into a shell.
                formatter.write(f"\n    {example.command}\n")


class _GroupedHelp(TyperGroup):
    """The main help, with the commands under headings."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        listed = {name: heading for heading, names in _HEADINGS.items() for name in names}
        rows: dict[str, list[tuple[str, str]]] = {}
        width = max(map(len, self.commands))
        for name in {**listed, **self.commands}:
            if isinstance(command := self.commands.get(name), TyperCommand):
                summary = command.get_short_help_str(limit=sys.maxsize)
                heading = listed.get(name) or command.rich_help_panel or "Other commands"
                rows.setdefault(heading, []).append((name.ljust(width), summary))
        for heading, lines in rows.items():
            with formatter.section(heading):
                formatter.write_dl(lines)


app = typer.Typer(
    cls=_GroupedHelp,
    help="Exact verifier for probabilistic cellular automata (PCA): kernels with memory two, and "
    "ordinary rules on a line. The paper, its Table 1 and its Conds are those of Casse and "
    "Marcovici, arXiv:1710.05490.\n\n"
    "Exit 0: done. Exit 1: a check failed, or the thing asked for does not exist. "
    "Exit 2: bad input, or past a limit.",
    epilog="`revpca COMMAND --help` lists a command's options, and ends with an example.",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _found in iter_modules(commands.__path__):
    if _found.name not in _SLOW_HELPERS:
        _module = vars(import_module(f"{commands.__name__}.{_found.name}"))
        for _command in _module.get("COMMANDS", ()):
            _register = app.command(cls=_CommandWithExample, rich_help_panel=_module.get("HEADING"))
            _register(with_groups(_command))


@app.callback(invoke_without_command=True)
def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    if version:
        from importlib.metadata import version as installed

        print("revpca", installed("revpca"))
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def _complain(kind: str, message: object) -> None:
    line = " ".join(str(message).split())
    print(f"revpca: {kind}{harmless(line)}", file=sys.stderr)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit code."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _complain("note: ", message)
        # One library may call another in an outdated way, which says nothing about the answer.
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            return int(app(list(arguments), prog_name="revpca", standalone_mode=False) or 0)
        except typer.TyperException as error:
            _complain("error: ", error.format_message())
            return 2
        except (typer.Abort, KeyboardInterrupt):
            return 130
        except OSError as error:
            _complain("error: ", error)
            return 2
        except MemoryError:
            _complain("error: ", "out of memory; ask for a smaller case")
            return 2
        except Exception as error:
            from revpca import InputError, NoAnswerError

            if not isinstance(error, InputError | NoAnswerError):
                raise
            _complain("error: " if isinstance(error, InputError) else "", error)
            if isinstance(error, InputError):
                return 2
            if "--json" in arguments:
                from revpca_reports.views.verdicts import verdict_json

                details = verdict_json(error.verdict) if hasattr(error, "verdict") else {}
                print(json.dumps({"error": str(error), **details}))
            return 1


def main() -> None:
    sys.set_int_max_str_digits(0)  # Exact answers can be long; the parser limits the input.
    gc.set_threshold(100_000)  # Importing SymPy makes many objects, and none is garbage.
    sys.stdout = forgiving(sys.stdout, BrokenPipeError)
    sys.stderr = forgiving(sys.stderr, OSError)
    code = 0
    try:
        code = run(sys.argv[1:])
        sys.stdout.flush()
    except OSError as error:
        discard(sys.stdout)
        if code != 2:
            _complain("error: ", error)
            code = 2
    gc.freeze()  # Spares the collector a last pass over all the objects at exit.
    sys.exit(code)
