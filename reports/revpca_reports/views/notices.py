"""Add to an answer the sentences that say which model the user has typed."""

from dataclasses import replace
from typing import Any, TypeVar

from revpca.kernels.automaton import Automaton
from revpca.kernels.notices import notices
from revpca_reports.document import Document, Marked, paragraph

_View = TypeVar("_View", Document, dict[str, Any])


def with_notices(view: _View, automaton: Automaton) -> _View:
    """A page with the notices at its top, or JSON with them under the key "notices"."""
    sentences = notices(automaton)
    if not sentences:
        return view
    if isinstance(view, Document):
        notes = [paragraph(Marked("Note."), " ", sentence) for sentence in sentences]
        return replace(view, blocks=[*notes, *view.blocks])
    return {**view, "notices": sentences}
