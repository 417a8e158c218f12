"""One package for each syntax, which is read and written there with no database."""
