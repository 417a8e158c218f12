"""HTML pages: the reading page, and the page that a stylesheet makes of markup."""
