"""Reading a table as spreadsheets save it: its cells, its columns and what they hold."""
