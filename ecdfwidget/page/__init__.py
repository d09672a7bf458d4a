"""What a browser is given: the script, the styles, and pictures as plain values."""
