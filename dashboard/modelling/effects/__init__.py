"""Events and calendar effects: what they are, their regressors, and what they did to a series."""
