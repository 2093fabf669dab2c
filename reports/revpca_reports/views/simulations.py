"""The sentences that say how a simulation started."""

from pathlib import Path

from revpca.diagrams.sampling import Simulation
from revpca.diagrams.starts import checked_pattern
from revpca.errors import excerpt
from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import Kernel
from revpca.laws.matrix_product import AnyLaw
from revpca_reports.views.laws import law_name


def start_name(automaton: Automaton, law: AnyLaw | None, initial: str | list[str] | None) -> str:
    """How a simulation started, to follow the words "started from"."""
    if law is not None:
        return f"its {law_name(law)}"
    if initial is None:
        return "uniform letters"
    pattern = checked_pattern(automaton, initial)
    if pattern.single:
        last, first = excerpt(automaton.alphabet[-1]), excerpt(automaton.alphabet[0])
        return f"a single {last} among cells of {first}"
    letters = excerpt(",".join(pattern.spelled(automaton.alphabet)))
    if len(pattern.word) == 1:
        return f"all {letters}"
    return f"the {'zigzag' if pattern.along_zigzag else 'line'} that repeats {letters}"


def picture_sentence(run: Simulation, out: Path, start: str, by_default: bool) -> str:
    """`start` is the result of `start_name`, and `by_default` says that the user chose none."""
    if run.law is not None and run.law.frozen:
        start += "; try --uniform"
    elif run.law is None and by_default and isinstance(run.kernel, Kernel):
        start += ": no invariant law is known"
    return f"Wrote {out}, started from {start}."
