"""Outside variables: their values, the search for those that help, and scenarios."""
