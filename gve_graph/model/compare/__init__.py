"""Sets versions against each other: their differences, and the text that was struck."""
