"""The kinds of file that a result is written in. None of them computes anything."""
