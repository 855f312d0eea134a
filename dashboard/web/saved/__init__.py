"""The Saved page, and saving."""
