"""Results as JSON, CSV and plain text."""
