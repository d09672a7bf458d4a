"""What all kinds of check share: problems, the one decision, and its thresholds."""
