"""When a vessel's fire begins and ends, and how it is taken up again after a restart."""
