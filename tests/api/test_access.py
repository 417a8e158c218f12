"""Who may do what. The rules are stated here a second time, apart from the routes."""

import re
import secrets

import pytest

from tests.support.serving import served

ROLES = ["stranger", "reader", "editor", "admin"]
S = "/api/v1/snapshots/{corpus}/{name}"
W = "/api/v1/works/{corpus}/{name}"
ENTITY = "/api/v1/entities/{corpus}/entry"
OPEN = ["GET /health", "GET /ready"]
READING = [
    *(f"GET /api/v1/{tail}" for tail in ("about", "corpora", "snapshots", "search", "queries")),
    "GET /api/v1/views",
    "GET /api/v1/catalogue",
    *(f"GET {S}{tail}" for tail in ("", "/text", "/versions", "/features", "/diff", "/chain")),
    *(f"GET {S}/{tail}" for tail in ("export", "recipe", "log", "markup", "notes", "checkout")),
    f"GET {S}/alignment",
    f"GET {S}/metadata",
    *(f"GET {S}/{tail}" for tail in ("images", "zones", "images/{key}/iiif")),
    *(
        f"GET {S}/images/{{key}}/iiif/{t}"
        for t in ("info.json", "{region}/{size}/{rotation}/{file}")
    ),
    *(f"GET {path}" for path in ("/api/v1/works", W, f"{W}/text", f"{W}/revisions")),
    f"GET {W}/export",
    *(f"GET {path}" for path in ("/api/v1/entities/{corpus}", ENTITY)),
    *(f"POST {S}/{tail}/preview" for tail in ("operations", "recipe")),
    *(f"POST /api/text/operations/{t}" for t in ("parse", "tags", "dsl", "run", "run/chain")),
    "POST /api/v1/queries/{query}",
    "POST /api/v1/cypher",
]
SIGNED_IN = [
    "GET /api/v1/trash",
    f"POST {S}/checkout/diff",
    *(f"{method} /api/v1/jobs" for method in ("GET", "POST")),
    *(f"{method} /api/v1/jobs/{{job}}" for method in ("GET", "DELETE")),
    "POST /api/v1/jobs/{job}/resume",
    "GET /api/v1/jobs/{job}/download",
]
VIEWS = ["PUT /api/v1/views/{view}", "DELETE /api/v1/views/{view}"]
EDITING = [
    *VIEWS,
    f"POST {S}/checkout/commit",
    "POST /api/v1/snapshots/{corpus}",
    *(f"PUT {S}{tail}" for tail in ("", "/text", "/recipe")),
    *(f"POST {S}/{tail}" for tail in ("operations", "undo", "revert", "collation", "markup")),
    f"DELETE {S}",
    "POST /api/v1/trash/{corpus}/restore",
    "POST /api/v1/trash/{corpus}/{name}/restore",
    "DELETE /api/v1/trash/{corpus}/{name}",
    f"DELETE {S}/markup/{{number}}",
    f"POST {S}/alignment/corrections",
    f"POST {S}/notes",
    f"POST {S}/mentions",
    *(
        f"POST {path}"
        for path in (f"{S}/images", f"{S}/images/address", f"{S}/zones", f"{W}/images")
    ),
    *(f"DELETE {S}/{tail}" for tail in ("images/{key}", "zones/{number}")),
    *(f"PATCH {path}/metadata" for path in (S, W)),
    *(f"{method} {path}" for method in ("PUT", "DELETE") for path in (W, ENTITY)),
    f"POST {W}/revert",
    f"DELETE {S}/notes/{{number}}",
]
TOKENS = ["GET /api/v1/tokens", "POST /api/v1/tokens", "DELETE /api/v1/tokens/{name}"]
LEAST = {
    **dict.fromkeys(OPEN, "stranger"),
    **dict.fromkeys(READING + SIGNED_IN, "reader"),
    **dict.fromkeys(EDITING, "editor"),
    **dict.fromkeys([*TOKENS, "DELETE /api/v1/corpora/{corpus}"], "admin"),
    "DELETE /api/v1/trash/{corpus}": "admin",
}
ABSENT = f"absent-{secrets.token_hex(6)}"


def statuses(client):
    """Every route is tried on things that do not exist, so that nothing changes."""
    found = {}
    for route in LEAST:
        method, path = route.split()
        found[route] = client.request(method, re.sub(r"{\w+}", ABSENT, path)).status_code
    assert max(found.values()) < 500
    return found


def refused(client, status):
    found = statuses(client)
    assert {401, 403}.intersection(found.values()) <= {status}
    return {route for route in found if found[route] == status}


def test_the_rules_here_cover_every_route(server):
    with server.client() as client:
        paths = client.get("/openapi.json").json()["paths"]

    assert {f"{method.upper()} {path}" for path in paths for method in paths[path]} == set(LEAST)


@pytest.mark.parametrize("role", ROLES)
def test_a_role_may_use_exactly_its_routes(server, token_for, role):
    with server.client(None if role == "stranger" else token_for(role)) as client:
        found = refused(client, 401 if role == "stranger" else 403)

    assert found == {r for r, least in LEAST.items() if ROLES.index(least) > ROLES.index(role)}


def test_a_wrong_token_is_a_stranger(server):
    with server.client("gve_wrong") as client:
        assert refused(client, 401) == LEAST.keys() - OPEN
        assert client.get("/api/v1/about").headers["www-authenticate"] == "Bearer"


def test_a_limited_token_is_kept_out_of_other_corpora(server, token_for, corpus):
    with server.client(token_for("admin", corpus)) as client:
        found = refused(client, 403)

    assert found == {route for route in LEAST if "{corpus}" in route} | {
        *TOKENS,
        *VIEWS,
        "POST /api/v1/cypher",
    }


def test_a_limited_token_learns_nothing_of_other_corpora(server, token_for, project, corpus):
    other, word = f"{corpus}-other", f"w{secrets.token_hex(4)}"
    for name in (corpus, other):
        project.upload(
            f":base\n{word} a\n:operations\n1=x [hand=h]".encode(), corpus=name, name="s"
        )
    job = project.jobs.start(other, "text")
    with server.client(token_for("editor", corpus)) as client:
        client.base_url = f"{server.url}/api/v1"
        lists = [
            client.get(f"/{p}") for p in ("corpora", "snapshots", f"search?text={word}", "jobs")
        ]
        refusals = [
            client.get("/snapshots", params={"corpus": other}),
            client.get("/search", params={"text": word, "corpus": other}),
            client.post("/jobs", json={"corpus": other}),
            client.get(f"/jobs/{job.id}"),
            client.get(f"/jobs/{job.id}/download"),
            client.post("/queries/substitutions", json={}),
            client.post("/queries/substitutions", json={"parameters": {"corpus": other}}),
            client.post("/queries/version-text", json={"parameters": {"snapshot": f"{other}/s"}}),
        ]
        own = client.post("/queries/substitutions", json={"parameters": {"corpus": corpus}})
        missing = client.get(f"/snapshots/{corpus}/t")
    project.jobs.remove(job.id)

    assert [corpus in answer.text for answer in lists] == [True, True, True, False]
    assert not any(other in answer.text for answer in [*lists, own, missing])
    assert {answer.status_code for answer in refusals} == {403}
    assert len(own.json()["rows"]) == 1


def test_a_job_is_removed_only_by_its_author_or_an_admin(server, token_for, stored, corpus):
    stored("a")
    with server.client(token_for("reader")) as author, server.client(token_for("editor")) as other:
        path = author.post("/api/v1/jobs", json={"corpus": corpus}).headers["location"]

        assert [client.delete(path).status_code for client in (other, author)] == [403, 204]


def test_a_revocation_is_immediate_and_only_a_hash_is_stored(server, gve, project):
    name = f"mary-{secrets.token_hex(4)}"
    printed = gve("token", "create", name, "--role", "reader").stdout
    with server.client(printed.removesuffix("\n")) as client:
        before = client.get("/api/v1/about").json()
        kept = project.query("MATCH (t:Token {name: $name}) RETURN t", {"name": name})
        listed = gve("token", "list", "--json").stdout
        gve("token", "revoke", name)
        after = client.get("/api/v1/about")

    assert (before["name"], before["role"], after.status_code) == (name, "reader", 401)
    assert name in listed
    assert len(kept) == 1
    assert printed.strip() not in f"{kept}{listed}"
    assert name in gve("token", "revoke", name, status=1).stderr


def test_public_reading_and_other_origins_are_settings(server, environment):
    origin = "http://127.0.0.1:4200"
    asking = {"Origin": origin, "Access-Control-Request-Method": "POST"}
    with (
        served(environment | {"GVE_CORS_ORIGINS": origin}, "--public-read") as public,
        public.client() as stranger,
        server.client() as at_the_default,
    ):
        assert refused(stranger, 401) == LEAST.keys() - OPEN - set(READING)
        allowed = [
            client.options("/api/text/operations/run", headers=headers).headers.get(
                "access-control-allow-origin"
            )
            for client, headers in [
                (stranger, asking),
                (stranger, asking | {"Origin": "http://127.0.0.1:4300"}),
                (at_the_default, asking),
            ]
        ]

    assert allowed == [origin, None, None]


def test_only_the_first_start_prints_a_sign_in_link(spare, emptied):
    with served(spare) as first:
        first.process.stdout.readline()
        link = first.process.stdout.readline().strip()
        with first.client(link.partition("/#token=")[2]) as client:
            assert client.get("/api/v1/about").json()["role"] == "admin"
    with served(spare) as second:
        second.process.terminate()
        assert "token=" not in second.process.stdout.read()

    assert link.startswith("http://127.0.0.1:")
    assert [token.name for token in emptied.tokens.list()] == ["admin"]


def test_a_taken_port_is_explained(server, gve):
    assert "--port" in gve("serve", "--port", server.url.rpartition(":")[2], status=1).stderr


def test_a_work_leads_a_limited_token_to_no_other_corpus(
    server, token_for, project, stored, corpus
):
    project.works.set(f"{corpus}/w", [stored("a pen")])

    def ask(client, **given):
        found = client.get("/api/v1/search", params=given | {"text": "pen"})
        rows = client.post("/api/v1/queries/revisions-by-year", json={"parameters": given})
        return [found.status_code, rows.status_code]

    with server.client(token_for("reader", corpus)) as client:
        assert ask(client, work=f"{corpus}/w") == ask(client, corpus=corpus, work="w") == [200, 200]
        assert ask(client, work=f"{corpus}/absent") == [404, 404]
    with server.client(token_for("reader", "other")) as client:
        for work in (f"{corpus}/w", f"{corpus}/absent"):
            assert ask(client, work=work) == ask(client, corpus="other", work=work) == [403, 403]
