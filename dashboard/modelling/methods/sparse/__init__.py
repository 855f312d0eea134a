"""Methods for sparse demand and small counts. They forecast the mean, with limits from a count distribution."""
