"""The public objects. Import them from `itocheck`."""
