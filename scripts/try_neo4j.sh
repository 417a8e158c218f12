#!/bin/sh
# Runs `make test` on a copy of the last commit whose private server is the given Neo4j version.
set -eu
version=$1
checkout=$(git rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$checkout" "$work/main"
[ ! -d "$checkout/../shared" ] || ln -s "$checkout/../shared" "$work/shared"
cd "$work/main"
sed -i.old "s/^NEO4J_VERSION = .*/NEO4J_VERSION = \"$version\"/" gve_graph/store/private_server/paths.py
rm gve_graph/store/private_server/paths.py.old
make .venv/.dev
.venv/bin/python scripts/update_jars.py
# One test installs from the repository.
git -c user.name=trial -c user.email=trial@localhost commit --quiet --all --message "Neo4j $version"
unset GVE_NEO4J_URI
make test
