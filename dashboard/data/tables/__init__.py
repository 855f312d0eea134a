"""From a sheet of cells to series: where the table is, and what its rows and columns are."""
