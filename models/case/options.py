"""How the case is run and judged: [model], [run] and [acceptance]."""

from typing import Annotated, Literal

from pydantic import Field

from firetwin.models.case.quantities import Duration, Mass, Pressure, Switch, Time
from firetwin.models.kernel.constants import ATMOSPHERE
from firetwin.models.reading.fields import Section, choice, number

Phases = Literal["separate", "equilibrium"]
Swell = Literal["churn-turbulent", "homogeneous"]


class Model(Section):
    phases: Annotated[Phases, choice(Phases)] = "separate"
    wall: Switch = True
    stratification: Switch = True
    swell: Annotated[Swell, choice(Swell)] | None = None
    tolerance: Annotated[float, number(0.001, 10)] = 1.0
    refinement: Annotated[int, Field(strict=True, ge=1, le=2)] = 1
    inner_cooling: Annotated[float, number(0, 10)] = 1.0


class Run(Section):
    duration: Duration | None = None
    stop_at_rupture: Switch = True


class Acceptance(Section):
    """When a rupture is acceptable. The defaults are those of Scandpower (2004), 4.7."""

    hydrocarbon_mass: Mass = 4000.0
    gas_mass: Mass = 1000.0
    vessel_pressure: Pressure = ATMOSPHERE + 4.5e5
    pipe_pressure: Pressure = ATMOSPHERE + 20e5
    earliest_time: Time = 180.0
    exempt_gas_mass: Mass = 100.0
    horizon: Duration = 3600.0

    @property
    def limits_its_own_release(self) -> bool:
        """The default masses are for hydrocarbons. One that the case sets is for what the case holds."""
        return not self.model_fields_set.isdisjoint({"hydrocarbon_mass", "gas_mass"})
