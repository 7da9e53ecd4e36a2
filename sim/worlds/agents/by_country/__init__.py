"""The Earth's results by country, with their charts, tables and map."""
