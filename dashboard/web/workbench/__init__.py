"""The workbench page: one series, its controls, and a file for each tab."""
