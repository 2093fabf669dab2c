"""Write the outcomes of `revpca verify` as JUnit XML, which CI services display as tests."""

from collections.abc import Sequence
from xml.etree import ElementTree

from revpca_proofs import Outcome
from revpca_reports.render.control_characters import harmless
from revpca_reports.views.proving.claims import failure


def render_junit(outcomes: Sequence[Outcome], strict: bool) -> str:
    suite = ElementTree.Element("testsuite", name="revpca", tests=str(len(outcomes)))
    for outcome in outcomes:
        section = outcome.claim.section
        group = "claims" if section is None else f"section-{section}"
        case = ElementTree.SubElement(
            suite, "testcase", classname=harmless(group), name=harmless(outcome.claim.id)
        )
        summary = harmless(f"{outcome.verdict}: {outcome.summary}")
        if message := failure(outcome, strict):
            kind = "error" if outcome.error else "failure"
            ElementTree.SubElement(case, kind, message=harmless(message)).text = summary
        elif outcome.verdict == "not-checked":
            ElementTree.SubElement(case, "skipped", message=summary)
        else:
            ElementTree.SubElement(case, "system-out").text = summary
    for attribute, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    ElementTree.indent(suite)
    body = ElementTree.tostring(suite, encoding="unicode")
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'
