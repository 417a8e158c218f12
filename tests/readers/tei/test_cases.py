"""The shared cases of TEI that is easily misread."""

import json

from tests.readers.tei.test_revisions import Imported
from tests.support.tei_reading import tidy

_DOCUMENT = (
    '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>{name}</title>'
    "</titleStmt><publicationStmt><p/></publicationStmt><sourceDesc>{header}</sourceDesc></fileDesc>"
    "<encodingDesc>{encoding}</encodingDesc></teiHeader><text>{text}</text></TEI>"
)


def test_every_case_gives_its_texts(shared):
    lines = (shared / "cases" / "tei-import" / "cases.jsonl").read_text("utf-8").splitlines()
    found, expected = {}, {}

    for case in map(json.loads, lines):
        chain = Imported(_DOCUMENT.format(**{"encoding": ""} | case)).chain
        for name, text in case["expect"].items():
            found[case["name"], name] = tidy(chain.text(chain.version(name)))
            expected[case["name"], name] = tidy(text)

    assert len(lines) >= 24
    assert found == expected
