"""`project.standoff`."""

from gve_graph.access import Access


class Standoff:
    def __init__(self, access: Access) -> None:
        self._access = access
