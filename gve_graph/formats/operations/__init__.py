"""Operations as text and as JSON objects, read and written."""
