"""Views: each turns one kind of result into a document for people, or into JSON for scripts."""
