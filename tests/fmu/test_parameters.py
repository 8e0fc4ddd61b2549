"""Parameters, start values and the start time."""

import pytest

from firetwin.models import simulate

from .checks import refused
from .masters import case_named


def test_each_parameter_does_what_its_key_does_in_the_case_file(built, master):
    fmu = built("everything")
    vessel = master(fmu)
    special = {"initial.wall_temperature": 330.0, "fire.duration": 100.0, "fire.exposed_fraction": 0.5}
    special |= {"psv.0.set_pressure": 22e5, "psv.0.reseat_pressure": 19e5, "vessel.corrosion_allowance": 1e-3}
    parameters = [
        each for each in fmu.variables.values() if each.causality == "parameter" and "." in each.name
    ]
    assert len(parameters) > 40
    for parameter in parameters:
        name = parameter.name
        if parameter.type == "Boolean":
            value = parameter.start != "true"
            text = str(value).lower()
        else:
            value = special.get(name, float(parameter.start) * 0.9 or 0.25)
            text = f"{value!r} {parameter.unit}".removesuffix(" 1")
        # The file's own composition adds up to 100, and it sizes the PSV by a letter.
        if "composition" in name:
            text = f"{100 * value!r}"
        if name == "psv.0.area":
            name, text = "psv.0.orifice", "G"
        case = case_named("everything", f"{name}={text}")
        if name == "psv.0.orifice":
            value = case.psv[0].flow_area
        vessel.raw.reset()
        vessel.start({parameter.name: value}).step(case.duration)
        series = simulate(case, interval=case.duration).series
        for output in ("pressure", "utilisation", "vented_mass", "creep_damage"):
            assert vessel[output] == pytest.approx(series[output][-1], rel=1e-3), (name, output)


def test_the_vessel_and_a_pipe_each_have_their_own_switch_for_creep(built, master):
    def damage(*switched_off):
        return master(built("everything")).start(dict.fromkeys(switched_off, False)).step(600)["creep_damage"]

    of_pipe, of_vessel = damage("rupture.creep"), damage("pipe.0.rupture.creep")
    assert 0 < min(of_pipe, of_vessel) < max(of_pipe, of_vessel) == pytest.approx(damage())
    assert damage("rupture.creep", "pipe.0.rupture.creep") == 0


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"vessel.wall_thickness": -0.01}, "vessel.wall_thickness is -0.01, and must be at least"),
        ({"initial.pressure": 1e12}, "initial.pressure is 1e+12, and must be at most"),
        ({"bdv.0.diameter": -0.02}, "bdv.0.diameter"),
        ({"initial.liquid_level": 50.0}, "the levels do not fit"),
        ({"vessel.corrosion_allowance": 0.5}, "the sizes do not make a vessel"),
        ({"psv.0.reseat_pressure": 50e5}, "a valve, disc, leak or plug is impossible"),
        ({"initial.pressure": 0.0, "initial.temperature": 0.0}, "cannot start"),
    ],
)
def test_impossible_parameters_fail_initialisation(built, master, fmi, values, reason):
    vessel = master(built("everything", fmi=fmi)).set(values).enter()
    with refused(vessel, reason):
        vessel.raw.exitInitializationMode()


def test_start_values_are_those_of_the_description(built, master, fmi):
    vessel = master(built("everything", fmi=fmi))
    for name, variable in vessel.variables.items():
        if variable.start is not None:
            assert vessel[name] == float({"true": 1, "false": 0}.get(variable.start, variable.start)), name


def test_outputs_follow_parameters_in_initialisation_mode(drum):
    assert drum.enter()["pressure"] == pytest.approx(60e5)
    assert drum.set({"initial.pressure": 40e5})["pressure"] == pytest.approx(40e5)


def test_a_table_of_flux_has_a_factor(built, master):
    table = '{ time = [0, 100], time_unit = "s", value = [0, 100], unit = "kW/m2" }'
    vessel = master(built("drum", f"fire.background_flux={table}")).start(
        {"fire.background_flux_factor": 0.5}
    )
    assert vessel.step(50)["incident_background_flux"] == pytest.approx(25e3)


def test_the_run_starts_at_the_masters_start_time(built, master, fmi):
    plain, late = (master(built("separator", fmi=fmi)) for _ in range(2))
    assert late.start(start_time=1.8e9).step(60, 10).outputs() == plain.start().step(60, 10).outputs()
