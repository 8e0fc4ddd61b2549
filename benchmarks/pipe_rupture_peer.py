"""NeqSim's side of pipe_rupture.py, run in NeqSim's environment. It reads JSON and prints JSON."""

import json
import sys

from neqsim import jneqsim

rupture = jneqsim.process.safety.rupture
MATERIALS = {
    "CS235LT": rupture.PipeFireRuptureMaterial.spreadsheetCarbonSteel235,
    "CS360LT": rupture.PipeFireRuptureMaterial.spreadsheetCarbonSteel360Api5lX52,
    "SS316": rupture.PipeFireRuptureMaterial.spreadsheetSs316,
    "Duplex22Cr": rupture.PipeFireRuptureMaterial.spreadsheetDuplex22Cr,
    "6Mo": rupture.PipeFireRuptureMaterial.spreadsheet6Mo,
}


def burn(question, material):
    """Returns the series of the pipe in the large jet, and when it bursts."""
    pipe = (
        rupture.PipeFireRuptureInput.builder("pipe")
        .outsideDiameter(question["outer_diameter"], "m")
        .nominalWallThickness(question["wall_thickness"], "m")
        .initialTemperatureC(question["celsius"])
        .build()
    )
    profile = rupture.BlowdownPressureProfile.builder().gaugeOffsetBara(1.01325)
    profile.interpolationMode(rupture.BlowdownPressureProfile.InterpolationMode.LINEAR)
    for time, pressure in zip(question["times"], question["pressures"], strict=True):
        profile.addPoint(time, "s", pressure, "bara")
    fire = rupture.PipeFireRuptureScenario.spreadsheetLargeJetFire()
    study = rupture.PipeFireRuptureStudy.builder(pipe, material, fire, profile.build())
    result = study.timeStepSeconds(question["step"]).maxTimeSeconds(question["times"][-1]).build().run()
    bursts_at = float(result.getRuptureTimeSeconds()) if result.isRupturePredicted() else None
    return json.loads(str(result.toJson()))["timeSeries"] | {"rupture_time": bursts_at}


def answer(question):
    material = MATERIALS[question["steel"]]()
    rates = [material.strainRatePerMinute(question["stress"], celsius) for celsius in question["rates_at"]]
    return burn(question, material) | {"rates": rates}


if __name__ == "__main__":
    print(json.dumps([answer(question) for question in json.load(sys.stdin)]))
