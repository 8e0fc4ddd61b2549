"""The names that every stage of the twin shares: signals, kinds of fire, forecasts and alarms."""
