"""The plant file: its tables, its vessels' signals, and the plant that they describe."""

from firetwin.twin.plant.plant import Plant, Vessel, load_plant

__all__ = ["Plant", "Vessel", "load_plant"]
