"""Runs the suites that are named, or all. Exits with 1 if one fails or a bound does not hold."""

import sys
import time
import traceback
from importlib import import_module

SUITES = (
    *("importing", "peers", "editions", "storing", "exporting", "querying", "collation"),
    *("aligning", "serving", "marking", "stepping", "safekeeping", "pages", "images"),
    *("drafts", "browsing", "publishing", "large"),
)


def main(names: list[str]) -> int:
    if not set(names).issubset(SUITES):
        print(f"The suites are {', '.join(SUITES)}.", file=sys.stderr)
        return 2
    started = time.monotonic()
    failed = [name for name in names or SUITES if not _holds(name)]
    verdict = f"Missed or failed: {', '.join(failed)}" if failed else "All bounds hold"
    print(f"\nThe run took {_since(started)}. {verdict}.")
    return 1 if failed else 0


def _holds(name: str) -> bool:
    """Prints a suite's results. One that fails does not keep the others from running."""
    print(f"\n{name}", flush=True)
    started, holds = time.monotonic(), True
    try:
        for row in import_module(f"benchmarks.{name}").run():
            sign = "≥" if row.at_least else "≤"
            bound = "" if row.bound is None else f"{sign} {row.bound:.3g}"
            verdict = "MISSED" if not row.holds else "ok" if bound else ""
            print(
                f"  {row.measure:<68} {row.value:>8.2f}  {bound:<6} {verdict:<6} {row.detail}",
                flush=True,
            )
            holds &= row.holds
    except Exception:
        traceback.print_exc()
        holds = False
    print(f"  {name} took {_since(started)}", flush=True)
    return holds


def _since(started: float) -> str:
    return "{} min {} s".format(*divmod(round(time.monotonic() - started), 60))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
