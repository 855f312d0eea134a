"""A module for each kind of finding: how it is recognised, its words, and its treatment."""
