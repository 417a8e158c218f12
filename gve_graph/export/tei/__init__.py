"""The TEI renderers, and the filter that makes a document of what they give."""
