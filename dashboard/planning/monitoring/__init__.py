"""A saved analysis as time passes: new actuals, its status and its track record."""
