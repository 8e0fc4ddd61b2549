"""A case as it was understood, in words, with its defaults filled in."""

from collections.abc import Iterable, Iterator, Mapping

from firetwin.models import units
from firetwin.models.case.case import Case
from firetwin.models.case.outlets import Outlet
from firetwin.models.case.segment import Pipe, Rupture, Vessel
from firetwin.models.case.strength_notes import strength_notes
from firetwin.models.reading.curves import Curve
from firetwin.models.reading.text import printable
from firetwin.models.units import show_time


def describe_case(case: Case, system: str = "metric") -> str:
    """Plain text, one topic a paragraph, in the units of `system`: metric, si or us."""
    words = _Describer(case, system)
    topics = {
        "Vessel": words.vessel(),
        "Pipes": words.pipes(),
        "Fluid": words.fluid(),
        "Reaction": words.reaction(),
        "Initial": words.initial(),
        "Ambient": words.ambient(),
        "Fire": words.fire(),
        "Protection": words.protection(),
        "Outlets": words.outlets(),
        "Acceptance": words.acceptance(),
        "Run": words.run(),
    }
    return paragraphs(topics, heading=case.name)


def paragraphs(topics: Mapping[str, Iterable[str]], heading: str = "") -> str:
    """Each topic's lines, indented beside its title. A topic with none is left out."""
    body = [
        f"{'' if index else title:<12}{line}"
        for title, lines in topics.items()
        for index, line in enumerate(lines)
    ]
    return "\n".join(map(printable, [heading, *body] if heading else body))


class _Describer:
    def __init__(self, case: Case, system: str) -> None:
        self.case, self.system = case, system

    def vessel(self) -> Iterator[str]:
        vessel = self.case.vessel
        shape = f"{vessel.orientation}, {self._show(vessel.bore, units.LENGTH)} inside"
        if vessel.orientation != "sphere":
            shape += f", {self._show(vessel.length, units.LENGTH)} between tangents, {vessel.heads} heads"
        yield shape
        if vessel.jacket_gap:
            yield f"a jacket, with a gap of {self._show(vessel.jacket_gap, units.THICKNESS)}"
        yield from self._wall(vessel, self.case.rupture)
        if vessel.design_pressure:
            yield f"design pressure {self._pressure(vessel.design_pressure)}"

    def pipes(self) -> Iterator[str]:
        for index, pipe in enumerate(self.case.pipe):
            yield (
                f"{pipe.name or f'pipe.{index}'}: {self._show(pipe.bore, units.THICKNESS)} inside, "
                f"{self._show(pipe.length, units.LENGTH)} long, {pipe.contents}-filled, "
                f"{'insulated' if pipe.insulated else 'bare'}"
            )
            yield from (f"  {line}" for line in self._wall(pipe, pipe.criteria(self.case.rupture)))

    def fluid(self) -> Iterator[str]:
        fluid, components = self.case.fluid, self.case.components
        yield f"{fluid.eos} equation of state; feed by moles:"
        total, width = sum(fluid.composition.values()), max(map(len, components))
        for name, component in components.items():
            identity = f"{component.name}, CAS {component.cas}" if component.cas else "petroleum fraction"
            share = 100 * fluid.composition.get(name, 0) / total
            yield (
                f"{share:7.3f} %  {name:<{width}}  {identity}; critical at "
                f"{self._show(component.critical_temperature, units.TEMPERATURE)}, "
                f"{self._pressure(component.critical_pressure)}"
            )
        for first, row in fluid.interaction.items():
            yield from (f"k_ij of {first} with {second}: {value:g}" for second, value in row.items())

    def reaction(self) -> Iterator[str]:
        if not (reaction := self.case.reaction):
            return
        products = " + ".join(f"{moles:g} {name}" for name, moles in reaction.products.items())
        heat = self._show(reaction.heat_released, units.SPECIFIC_ENERGY)
        yield f"{reaction.reactant} -> {products or reaction.unnamed_product}, releasing {heat}"
        yield (
            f"order {reaction.order:g}, frequency factor {reaction.frequency_factor:.4g} /s, "
            f"activation energy {self._show(reaction.activation_energy, units.MOLAR_ENERGY)}"
        )
        yield f"a runaway is self-heating of {self._show(reaction.runaway_rate, units.WARMING_RATE)}"

    def initial(self) -> Iterator[str]:
        initial = self.case.initial
        given = [
            f"{label}{self._show(value, kind)}"
            for label, value, kind in (
                ("", initial.pressure, units.PRESSURE),
                ("", initial.temperature, units.TEMPERATURE),
                ("liquid to ", initial.top_level, units.LENGTH),
                ("water to ", initial.water_level, units.LENGTH),
                ("wall at ", initial.wall_temperature, units.TEMPERATURE),
            )
            if value
        ]
        yield ("" if initial.pressure and initial.temperature else "saturated at ") + ", ".join(given)

    def ambient(self) -> Iterator[str]:
        coefficient = self.case.ambient.heat_transfer_coefficient
        yield f"{self._show(self.case.ambient.temperature, units.TEMPERATURE)}, " + (
            "natural convection and radiation"
            if coefficient is None
            else self._show(coefficient, units.HEAT_TRANSFER_COEFFICIENT)
        )

    def fire(self) -> Iterator[str]:
        fire = self.case.fire
        if not fire.burns:
            yield "none"
            return
        lasting = f"for {show_time(fire.duration)}" if fire.duration else "to the end"
        kind = f"{fire.scenario or 'pool'} ({fire.standard})"
        if jet := fire.jet:
            rate, distance = (
                self._curve(jet.release_rate, units.MASS_FLOW),
                self._show(jet.distance, units.LENGTH),
            )
            kind = f"a jet of {jet.gas}, {rate}, {distance} away, pointing {jet.direction}"
        yield f"{kind}, from {show_time(fire.start)} {lasting}"
        background, peak = (self._curve(flux, units.HEAT_FLUX) for flux in fire.fluxes)
        if fire.uses_wetted_area:
            factor = fire.overall_factor(self.case.ambient.temperature)
            drainage = "with drainage" if fire.drainage else "no drainage"
            yield f"wetted-area method, {drainage}, overall factor {factor:.3g}"
        yield f"background {background} on {100 * fire.exposed_fraction:g} % of the wall"
        if fire.peak_on != "none":
            patch = fire.patch
            place = f"the {fire.peak_on} wall" if patch.height is None else "the wall"
            yield (
                f"peak {peak} on {self._show(patch.length, units.LENGTH)} by "
                f"{self._show(patch.width, units.LENGTH)} of {place}"
            ) + ("" if patch.height is None else f", {self._show(patch.height, units.LENGTH)} up")

    def protection(self) -> Iterator[str]:
        insulation, deluge = self.case.insulation, self.case.deluge
        if insulation and insulation.layer:
            lost = ", lost at the hot spot" if insulation.lost_at_patch else ""
            yield f"insulation on {100 * insulation.covered_fraction:g} % of the vessel{lost}:"
            for layer in insulation.layer:
                yield (
                    f"  {self._show(layer.thickness, units.THICKNESS)}, "
                    f"{self._show(layer.density, units.DENSITY)}, "
                    f"{self._curve(layer.conductivity, units.CONDUCTIVITY)}"
                )
        if deluge:
            yield f"deluge from {show_time(deluge.start)}, background flux times {deluge.flux_factor:g}"

    def outlets(self) -> Iterator[str]:
        case = self.case
        for psv in case.psv:
            lift, reseat = self._pressure(psv.set_pressure), self._pressure(psv.closing_pressure)
            yield from self._outlet(f"PSV ({psv.action})", psv, f"lifts at {lift}, reseats at {reseat}")
        for bdv in case.bdv:
            stroke = f" over {show_time(bdv.stroke_time)}" if bdv.stroke_time else ""
            yield from self._outlet("blowdown valve", bdv, f"opens at {show_time(bdv.delay)}{stroke}")
        for disc in case.rupture_disc:
            yield from self._outlet("rupture disc", disc, f"bursts at {self._pressure(disc.set_pressure)}")
        for leak in case.leak:
            place = "at the top" if leak.height is None else f"{self._show(leak.height, units.LENGTH)} up"
            yield from self._outlet("leak", leak, f"from {show_time(leak.start)}, {place}")
        for plug in case.fusible_plug:
            melts = self._show(plug.melting_temperature, units.TEMPERATURE)
            place = f"{self._show(plug.height, units.LENGTH)} up"
            yield from self._outlet("fusible plug", plug, f"melts at {melts}, {place}")
        if not case.outlets:
            yield "none"
        elif case.swell == "homogeneous":
            yield "boiling liquid vents as a homogeneous froth"

    def acceptance(self) -> Iterator[str]:
        limit = self.case.acceptance
        yield (
            f"a rupture may release {self._show(limit.hydrocarbon_mass, units.MASS)}, of which "
            f"{self._show(limit.gas_mass, units.MASS)} gas, after {show_time(limit.earliest_time)} of fire,"
        )
        yield (
            f"at up to {self._pressure(limit.vessel_pressure)} "
            f"(a pipe: {self._pressure(limit.pipe_pressure)}) "
            f"unless the gas is under {self._show(limit.exempt_gas_mass, units.MASS)}"
        )
        if not self.case.fire.duration:
            yield f"a fire is judged over {show_time(limit.horizon)}"

    def run(self) -> Iterator[str]:
        case, model = self.case, self.case.model
        ending = "stopping at" if case.run.stop_at_rupture else "going on after"
        yield f"{show_time(case.duration)}, {ending} a rupture"
        if changed := model.model_dump(exclude_defaults=True):
            yield ", ".join(f"{key} = {str(value).lower()}" for key, value in changed.items())

    def _wall(self, shell: Vessel | Pipe, rupture: Rupture) -> Iterator[str]:
        wall = f"{self._show(shell.wall_thickness, units.THICKNESS)} of {shell.material_name}"
        if shell.mill_tolerance:
            wall += f", less {100 * shell.mill_tolerance:.3g} % mill tolerance"
        if shell.corrosion_allowance:
            wall += f", less {self._show(shell.corrosion_allowance, units.THICKNESS)} corrosion"
        yield f"{wall}; tensile strength {self._show(shell.room_tensile_strength, units.STRESS)}"
        yield from (f"  {note}" for note in strength_notes(shell, self.system))
        margin = "" if rupture.criterion == "two-thirds" else f", safety factor {rupture.safety_factor:g}"
        axial = self._show(rupture.axial_stress, units.STRESS)
        yield f"{rupture.criterion} criterion{margin}, axial stress {axial}"
        yield (
            f"creep is judged, with a safety factor of {rupture.safety_factor:g}"
            if rupture.creep
            else "no creep"
        )

    def _outlet(self, kind: str, outlet: Outlet, opening: str) -> Iterator[str]:
        yield f"{f'{kind} {outlet.name}'.strip()}: {opening}"
        yield (
            f"  {self._show(outlet.flow_area, units.FLOW_AREA)}, discharge coefficient "
            f"{outlet.discharge_coefficient:g}, into {self._pressure(outlet.back_pressure)}"
        )

    def _curve(self, curve: Curve, kind: units.Kind) -> str:
        low, high = self._show(min(curve.values), kind), self._show(max(curve.values), kind)
        return high if curve.is_constant else f"{low} to {high} ({len(curve.values)} points)"

    def _pressure(self, pressure: float) -> str:
        return self._show(pressure, units.PRESSURE)

    def _show(self, value: float, kind: units.Kind) -> str:
        return units.show(value, kind, self.system)
