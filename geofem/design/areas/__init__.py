"""Private: stress, settlement and sideways movement under loaded areas, by hand methods."""
