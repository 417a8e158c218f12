"""The result of running a snapshot: its segments, links, versions and features."""
