"""The inputs of a run of the FMU: the fire, the outlets and the measurements."""

from dataclasses import dataclass, replace

UNMEASURED = {
    "use_measurements": False,
    "measured_pressure": 0.0,
    "measured_level": 0.0,
    "measured_temperature": 0.0,
}
INSTANT = 1e-3  # s, the shortest step that is worth taking


@dataclass(frozen=True)
class Exposure:
    """What acts on a run's contents and on the case's own hot spot."""

    background_flux: float
    peak_flux: float
    bdv_open: bool
    bdv_capacity: float = 1.0
    deluge: bool = False
    back_pressure: float | None = None  # None: the case's
    leak_opening: float = 0.0

    def inputs(self) -> dict[str, float | bool]:
        return {
            "use_fire_inputs": True,
            "background_flux": self.background_flux,
            "peak_flux": self.peak_flux,
            "use_bdv_input": True,
            "bdv_opening": float(self.bdv_open),
            "bdv_capacity_error": self.bdv_capacity - 1.0,
            "use_deluge_input": True,
            "deluge": float(self.deluge),
            "use_back_pressure_input": self.back_pressure is not None,
            "back_pressure": self.back_pressure or 0.0,
            "use_leak_input": True,
            "leak_opening": self.leak_opening,
        }

    def without_fire(self) -> "Exposure":
        return replace(self, background_flux=0.0, peak_flux=0.0)
