"""What is made from the word-by-word alignment of the chosen versions. See docs/collation.md."""
