"""What axe-core finds on a page that is open in the browser."""

import os
from pathlib import Path

import pytest

_AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
_SERIOUS = ("serious", "critical")
_RUN = """async () => (await axe.run({ resultTypes: ["violations"] })).violations"""


def serious_findings(page) -> list[str]:
    """Check a Playwright page as it is now against all of axe-core's default rules.

    Each line names a rule whose breach is serious or critical, an element, and the reason.
    """
    if not _AXE.is_file():
        if os.environ.get("CI"):
            pytest.fail("axe-core is absent, and in CI accessibility must be tested")
        pytest.skip("the checks of accessibility need axe-core: run `npm install`")
    if not page.evaluate("'axe' in window"):
        # A Content-Security-Policy would refuse a script element, but does not bind the debugger.
        page.evaluate(f"() => {{ {_AXE.read_text(encoding='utf-8')}\n}}")
    return [
        f"{rule['id']} ({element['impact']}) at {' '.join(map(str, element['target']))}: "
        + " ".join(element["failureSummary"].split())
        for rule in page.evaluate(_RUN)
        for element in rule["nodes"]
        if element["impact"] in _SERIOUS
    ]
