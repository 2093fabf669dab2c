"""Each result as a document and as JSON data."""
