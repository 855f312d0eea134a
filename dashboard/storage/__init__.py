"""What is kept between requests, in one SQLite file. Nothing in it is pickled."""
