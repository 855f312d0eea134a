"""From a file to series: decoding, finding the table, dates, numbers, calendars and samples."""
