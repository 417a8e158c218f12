"""Views: checking markup layers out as a file, and merging the edited file back."""
