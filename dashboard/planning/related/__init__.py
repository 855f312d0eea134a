"""What the rest of a data set says of one series: what it can borrow, whether it has stopped, and what replaced it."""
