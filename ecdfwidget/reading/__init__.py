"""A finding in words: the shape of a fault, sentences, and a report's table."""
