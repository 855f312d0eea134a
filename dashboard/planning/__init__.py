"""What is built on fits: an analysis with its holdout, batches, and the sentences that explain them."""
