"""The frame around every page, the commands that pages send, and the Help and Present pages."""
