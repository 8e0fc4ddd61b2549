"""How the pressure answers to heat, to the blowdown valve and to a leak, by a few runs of the FMU.

Runs at fixed fluxes are put back on the measurements at every step. What each made of the step, and what
two probes made of it, give the change of pressure for any particle, at no further cost in the FMU.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from firetwin.models.errors import ModelError
from firetwin.twin.model.exposure import UNMEASURED, Exposure
from firetwin.twin.model.runs import Outputs, Run, Values

FLUXES = (0.0, 10e3, 25e3, 50e3, 80e3, 120e3, 180e3, 300e3)  # W/m2, for a design fire of 100 kW/m2
_PROBED_CAPACITY, _PROBED_LEAK = 0.5, 0.005


@dataclass(frozen=True)
class Response:
    """Changes of pressure over one step [Pa]."""

    fluxes: NDArray
    by_flux: NDArray
    by_valve: float  # at the case's capacity
    by_leak: float  # if it were fully open
    leak_flow: float  # kg/s, likewise
    by_stored_heat: float  # for each W/m2 of a fire that has gone out


class TrialRuns:
    def __init__(self, run: Run, scale: float) -> None:
        self._runs = {scale * flux: run.clone() for flux in FLUXES}
        self._gone_out: tuple[float, Run] | None = None

    def __bool__(self) -> bool:
        return len(self._runs) > 2

    def put_out(self, flux: float) -> None:
        """From now on one more run shows what the heat in the wall does, with no fire."""
        if self:
            nearest = self._nearest(max(flux, FLUXES[2]))
            self._gone_out = nearest, self._runs[nearest].clone()

    def predict(self, duration: float, believed: Exposure) -> Outputs | None:
        """What the gauges should read after the step, if the model can tell."""
        if not self._runs:
            return None
        flux = self._nearest(believed.background_flux)
        return _probe(self._runs[flux], duration, {**believed.inputs(), "block_relief": False})

    def step(
        self, duration: float, believed: Exposure, measured: Values, block_relief: bool
    ) -> Response | None:
        """None if too many have failed. Relief would hide the heat that they are there to show."""
        common = {"block_relief": block_relief and bool(measured["measured_pressure"])}

        def inputs(flux: float, **changes: Any) -> Values:
            return {**replace(believed, background_flux=flux, **changes).inputs(), **common}

        if not self:
            return None
        middle = self._nearest(believed.background_flux)
        start, capacity, leak = self._runs[middle].clone(), believed.bdv_capacity, believed.leak_opening
        changes = {}
        for flux, run in list(self._runs.items()):
            if (change := _change(run, duration, {**inputs(flux), **measured})) is None:
                del self._runs[flux]
            else:
                changes[flux] = change
        other_capacity = capacity + (_PROBED_CAPACITY if capacity < _PROBED_CAPACITY else -_PROBED_CAPACITY)
        vented = believed.bdv_open and _probe(start, duration, inputs(middle, bdv_capacity=other_capacity))
        leaked = _probe(start, duration, inputs(middle, leak_opening=leak + _PROBED_LEAK))
        if not (self and middle in changes and leaked and vented is not None):
            return None

        usual = start.outputs.pressure + changes[middle]
        by_valve = min((vented.pressure - usual) / (other_capacity - capacity), 0.0) if vented else 0.0
        by_leak = min((leaked.pressure - usual) / _PROBED_LEAK, 0.0)
        totals, by_stored_heat = np.array(list(changes.values())), 0.0
        if self._gone_out:
            flux, run = self._gone_out
            if (change := _change(run, duration, {**inputs(0.0), **measured})) is not None:
                by_stored_heat = (change - totals[0]) / flux
        by_flux = totals - capacity * by_valve - leak * by_leak
        leak_flow = leaked.leak_mass_flow / (leak + _PROBED_LEAK)
        return Response(np.array(list(changes)), by_flux, by_valve, by_leak, leak_flow, by_stored_heat)

    def _nearest(self, flux: float) -> float:
        return min(self._runs, key=lambda tried: abs(tried - flux))


def _change(run: Run, duration: float, inputs: Values) -> float | None:
    """Of the model's pressure over a step, before it was put back on the gauge. None if the step fails."""
    before = run.outputs.pressure
    try:
        run.step(run.time + duration, inputs)
    except ModelError:
        return None
    residual = run.outputs.pressure_residual if inputs["use_measurements"] else 0.0
    return run.outputs.pressure - residual - before


def _probe(run: Run, duration: float, inputs: Values) -> Outputs | None:
    probe = run.clone()
    return None if _change(probe, duration, {**inputs, **UNMEASURED}) is None else probe.outputs
