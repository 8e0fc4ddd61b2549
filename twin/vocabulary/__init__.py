"""The names that every stage of the twin shares: its signals, the kinds of fire, and the forecast."""
