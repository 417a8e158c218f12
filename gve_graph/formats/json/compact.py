"""Writes JSON with no spaces, and with letters beyond ASCII as they are."""

import json

compact_json = json.JSONEncoder(
    ensure_ascii=False, check_circular=False, separators=(",", ":")
).encode
