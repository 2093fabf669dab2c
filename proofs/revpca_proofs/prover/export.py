"""Writing certificates out as JSON files, with a copy of the checker to go beside them."""

import json
from collections.abc import Mapping
from importlib import resources
from urllib.parse import quote


def certificate_text(certificate: Mapping[str, object]) -> str:
    """JSON, with a line for each hypothesis, goal and step."""

    def listed(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    fields = (f" {json.dumps(key)}: {listed(value)}" for key, value in certificate.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def certificate_files(certificates: Mapping[str, Mapping[str, object]]) -> dict[str, str]:
    """The text of `<claim id>.json` for each certificate, and of `check.py`, by file name.

    >>> sorted(certificate_files({"a/b": {"given": [], "goal": "1 = 1", "steps": []}}))
    ['a%2Fb.json', 'check.py']
    """
    files = {f"{quote(id, safe='')}.json": certificate_text(x) for id, x in certificates.items()}
    checker = resources.files("revpca_proofs.prover").joinpath("check.py")
    return files | {"check.py": checker.read_text(encoding="utf-8")}
