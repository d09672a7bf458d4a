"""Results in words: summaries, tables, and the shapes of departures. Nothing is decided here."""
