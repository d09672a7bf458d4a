"""What a test found, as plain frozen records, and the series that a view draws of it."""
