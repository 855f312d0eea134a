"""Is the model adequate? Tests of the residuals, and the verdicts that they add up to."""
