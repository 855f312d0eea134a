"""Lists of records, such as orders or calls: how to tell one, and how it becomes series."""
