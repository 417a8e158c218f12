"""Runs the suites that are named, or all. Exits with 1 if a bound does not hold."""

import sys
from importlib import import_module

SUITES = (
    *("storing", "peers", "exporting", "importing", "querying", "collation", "aligning"),
    *("serving", "marking", "stepping", "safekeeping", "editions", "pages", "images"),
    *("drafts", "browsing", "large"),
)


def main(names: list[str]) -> int:
    if not set(names).issubset(SUITES):
        print(f"The suites are {', '.join(SUITES)}.", file=sys.stderr)
        return 2
    missed = 0
    for name in names or SUITES:
        print(f"\n{name}", flush=True)
        for row in import_module(f"benchmarks.{name}").run():
            sign = "≥" if row.at_least else "≤"
            bound = "" if row.bound is None else f"{sign} {row.bound:.3g}"
            verdict = "MISSED" if not row.holds else "ok" if bound else ""
            print(
                f"  {row.measure:<68} {row.value:>8.2f}  {bound:<6} {verdict:<6} {row.detail}",
                flush=True,
            )
            missed += not row.holds
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
