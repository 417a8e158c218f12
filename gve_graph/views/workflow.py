"""`project.views`."""

from gve_graph.access import Access


class Views:
    def __init__(self, access: Access) -> None:
        self._access = access
