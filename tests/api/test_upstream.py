"""The routes that upstream's editor and renderer call."""

import json

import pytest

NODES = [{"id": n, "data": c} for n, c in enumerate("ARZDC", 1)]


@pytest.fixture(scope="module")
def post(server, token_for):
    with server.client(token_for("reader")) as client:
        yield lambda route, body: client.post(f"/api/text/operations/{route}", json=body)


def pairs(features):
    return [(feature["name"], feature.get("value")) for feature in features]


def test_the_sample_request_gives_the_recorded_texts_and_features(post, shared):
    request, response = (
        json.loads((shared / "cases/upstream-api" / f"sample-run-{name}.json").read_text("utf-8"))
        for name in ("request", "response")
    )

    def essence(result):
        steps = [
            (
                [step[key] for key in ("inputTag", "outputTag", "result")],
                pairs(step["featureSet"]["features"]),
                {key: pairs(held) for key, held in step["featureSet"]["nodeFeatures"].items()},
            )
            for step in result["steps"]
        ]
        nodes = {  # The recording lists one feature of one node twice.
            tag: [
                (node["id"], node["data"], set(pairs(node.get("features", [])))) for node in listed
            ]
            for tag, listed in result["taggedNodes"].items()
        }
        return steps, nodes, [tag for tag in result["chainTags"] if tag]

    # The two files word one log entry differently.
    request = json.loads(json.dumps(request).replace("swap D with C", "swap D and C"))
    assert essence(post("run", request).json()["result"]) == essence(response["result"])


def test_lines_become_operations_and_lines_again(post):
    lines = ["3-", '2="V"', '(v1:) 2+]"B"']
    operations = post("parse", {"text": "\n".join(lines)}).json()["result"]

    assert [operation.get("type", 0) for operation in operations] == [1, 0, 3]
    assert len({operation["id"] for operation in operations}) == 3
    assert post("dsl", {"operations": operations}).json() == {"result": lines}
    assert [
        tuple(t.values()) for t in post("tags", {"operations": operations}).json()["result"]
    ] == [
        ("v0", "v1"),
        ("v1", "v2"),
        ("v1", "v3"),
    ]


def test_a_run_has_the_present_shape_and_a_chain_its_links(post):
    request = {"text": NODES, "operations": [{"type": 1, "at": 3, "run": 1}]}

    run, chain = (post(route, request).json()["result"] for route in ("run", "run/chain"))

    assert run["versionNodeIds"] == {"v0": [1, 2, 3, 4, 5], "v1": [1, 2, 4, 5]}
    assert run["globalFeatures"].keys() == {"v0", "v1"}
    assert run["steps"][0]["refNodeIds"] == [3]
    assert [(k["sourceId"], k["targetId"]) for k in chain["links"] if k["tag"] == "v1"] == [
        (0, 1),
        (1, 2),
        (2, 4),
        (4, 5),
        (5, 0),
    ]


def test_an_error_comes_with_200_and_only_a_malformed_body_with_400(post):
    failed = post("run", {"text": NODES, "operations": [{"type": 1, "at": 9, "run": 1}]})

    assert (failed.status_code, list(failed.json())) == (200, ["error"])
    assert "9" in failed.json()["error"]
    assert list(post("parse", {"text": "3?"}).json()) == ["error"]
    assert post("run", {"operations": 3}).status_code == 400
