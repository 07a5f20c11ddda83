"""Private: hand methods and limit states."""
