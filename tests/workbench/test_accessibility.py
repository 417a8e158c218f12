"""axe-core has no serious finding on any kind of page."""

from tests.support.accessibility import serious_findings
from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]


def test_a_fault_is_found_in_spite_of_the_security_policy(bench):
    bench.go()
    bench.page.evaluate("document.documentElement.removeAttribute('lang')")

    assert (
        "html-has-lang (serious) at html: "
        "Fix any of the following: The <html> element does not have a lang attribute"
    ) in serious_findings(bench.page)
