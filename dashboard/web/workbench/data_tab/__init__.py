"""The Data tab: the series as it is, what happened to it, and what it borrows."""
