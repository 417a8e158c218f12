#!/bin/sh
# The tests need Chromium, Caddy and Apache (as proxies), docker-compose (only to check its file),
# Node (to check the pages' scripts), git, and LibreOffice (as another reader of Word files).
# As root on Debian this installs what is missing.
# Elsewhere it names it, and the checks that need it are skipped, except in CI, where they fail.
set -eu
missing=""
command -v chromium >/dev/null || missing="$missing chromium"
command -v caddy >/dev/null || missing="$missing caddy"
[ -x /usr/sbin/apache2 ] || missing="$missing apache2-bin"
command -v docker-compose >/dev/null || missing="$missing docker-compose"
command -v soffice >/dev/null || missing="$missing libreoffice-writer"
command -v git >/dev/null || missing="$missing git"
command -v npm >/dev/null || missing="$missing npm"
[ -n "$missing" ] || exit 0
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq
    # shellcheck disable=SC2086
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
else
    echo "Some checks are skipped without these packages:$missing" >&2
fi
