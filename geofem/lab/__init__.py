"""Private: fitting of laboratory tests."""
