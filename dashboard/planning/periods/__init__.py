"""The planner's own periods: weeks, months, quarters and financial years, made of a series' periods."""
