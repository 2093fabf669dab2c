"""The HTML that a notebook shows for an analysis."""

from revpca import Analysis
from revpca.analysis.of_rule import RuleAnalysis
from revpca_reports.render.html import render_html
from revpca_reports.views.analysis.page import WINDOW, analysis_document
from revpca_reports.views.analysis.rule import rule_analysis_document


def analysis_html(found: Analysis | RuleAnalysis) -> str:
    """The page of `revpca analyze`, as a fragment of HTML."""
    if isinstance(found, RuleAnalysis):
        return render_html(rule_analysis_document(found, False, WINDOW), fragment=True)
    return render_html(analysis_document(found), fragment=True)
