"""Add to a result that has parameters the range of their values on which it holds."""

from dataclasses import dataclass, replace
from typing import TypeVar, cast

from sympy import Expr, GreaterThan, LessThan, StrictGreaterThan, StrictLessThan, Symbol

from revpca import valid_if
from revpca.kernels.automaton import Automaton
from revpca.laws.matrix_product import AnyLaw
from revpca_reports.document import Block, Document, joined, paragraph
from revpca_reports.views.naming import well_named
from revpca_reports.views.notation import Json, exact

_MAX_SHOWN = 12
_View = TypeVar("_View", bound=Document | Json)


def _without_weaker(relations: tuple[Expr, ...]) -> list[Expr]:
    """Leave out q >= 0 where q > 0 stands beside it."""
    strict = {
        (x.gts, x.lts) for x in relations if isinstance(x, StrictGreaterThan | StrictLessThan)
    }
    return [
        x
        for x in relations
        if not (isinstance(x, GreaterThan | LessThan) and (x.gts, x.lts) in strict)
    ]


@dataclass(frozen=True)
class Validity:
    """`relations` is None for a result with no parameters, and empty if it always holds."""

    relations: tuple[Expr, ...] | None
    parameters: tuple[Symbol, ...] = ()

    @staticmethod
    def of(kernel: Automaton, result: object = (), law: AnyLaw | None = None) -> "Validity":
        relations = valid_if(kernel, (result, law), law)
        return Validity(relations if relations or kernel.parameters else None, kernel.parameters)

    def blocks(self) -> list[Block]:
        if not self.relations:
            return []
        relations = _without_weaker(self.relations)
        hidden = len(relations) - _MAX_SHOWN
        more = f", and {hidden} more that are in the JSON" if hidden > 0 else ""
        return [paragraph("Valid if ", joined(relations[:_MAX_SHOWN]), more, ".")]

    def document(self, document: Document) -> Document:
        whole = replace(document, blocks=[*document.blocks, *self.blocks()])
        return well_named(whole, self.parameters)

    def json(self, data: Json) -> Json:
        return data if self.relations is None else data | {"valid_if": exact(self.relations)}

    def both(self, document: Document, data: Json) -> tuple[Document, Json]:
        return self.document(document), self.json(data)


def with_validity(
    view: _View, kernel: Automaton, result: object = (), law: AnyLaw | None = None
) -> _View:
    """The document or the JSON of a result, with where it holds. `law` is one that was given."""
    valid = Validity.of(kernel, result, law)
    return cast(_View, valid.document(view) if isinstance(view, Document) else valid.json(view))
