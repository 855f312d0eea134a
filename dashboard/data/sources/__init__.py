"""From bytes to sheets of cells: archives, workbooks, encodings and delimiters."""
