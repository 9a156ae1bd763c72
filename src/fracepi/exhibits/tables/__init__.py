"""A function for each kind of table, and the formats that tables are written in."""
