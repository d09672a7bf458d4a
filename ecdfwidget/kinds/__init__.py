"""A file for each kind of check, which answers the questions of `findings.finding.Finding`."""
