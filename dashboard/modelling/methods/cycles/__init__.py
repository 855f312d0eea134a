"""Methods for weekly and finer series, which follow several cycles at once and are long enough to learn from tests."""
