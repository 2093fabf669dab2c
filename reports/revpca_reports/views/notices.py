"""Add to an answer the sentences that say which model the user has typed."""

from dataclasses import replace
from typing import Any, TypeVar

from revpca.kernels.automaton import Automaton
from revpca.kernels.notices import notices
from revpca_reports.document import Block, Document, ListItem
from revpca_reports.views.notation import code

_View = TypeVar("_View", Document, dict[str, Any])


def _note(sentence: str) -> Block:
    """What the sentence has between backquotes is set as code."""
    parts = (code(part) if i % 2 else part for i, part in enumerate(sentence.split("`")))
    return ListItem("Note.", tuple(parts), depth=2)  # This leaves room for the label.


def with_notices(view: _View, automaton: Automaton) -> _View:
    """A page with the notices at its top, or JSON with them under the key "notices"."""
    sentences: list[str] = notices(automaton)
    if not sentences:
        return view
    if isinstance(view, Document):
        return replace(view, blocks=[*map(_note, sentences), *view.blocks])
    return {**view, "notices": sentences}
