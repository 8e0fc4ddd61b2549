"""What may be true of a vessel in a fire, as weighted particles. The advice that follows is in `forecast`."""
