"""Seeded, plausible cases across the model's whole range, for the campaign and the property tests."""

import json
import math
import random

GASES = ["methane", "nitrogen", "ethane", "carbon dioxide", "hydrogen", "hydrogen sulfide", "ethylene"]
LIQUEFIED = ["propane", "propylene", "isobutane", "n-butane"]
LIQUIDS = ["isopentane", "n-pentane", "n-hexane", "n-heptane", "toluene", "n-octane", "n-decane"]
FRACTIONS = {"light": (128, 425, 0.775), "middle": (218, 555, 0.843), "heavy": (435, 740, 0.907)}
# The fluids that are stored at their vapour pressure, and its range [bar].
SATURATED = {
    "propane": (2, 36),
    "n-butane": (2, 32),
    "ethane": (5, 42),
    "carbon dioxide": (12, 65),
    "ammonia": (2, 60),
    "n-hexane": (2, 25),
    "water": (2, 150),
}
# The fluids that start close to their critical point, and that point [K, bar].
CRITICAL = {
    "carbon dioxide": (304.1, 73.8),
    "ethane": (305.3, 48.7),
    "ethylene": (282.4, 50.4),
    "propane": (369.9, 42.5),
}
NEAR_CRITICAL_EVERY = 6  # seeds
# Design stresses [Pa].
STEELS = {"CS235LT": 140e6, "CS360LT": 180e6, "SS316": 140e6, "Duplex22Cr": 240e6, "6Mo": 190e6}


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def share_out(rng, names, total):
    weights = [log_uniform(rng, 0.02, 1) for _ in names]
    return {name: total * weight / sum(weights) for name, weight in zip(names, weights, strict=True)}


def some_of(rng, names, least=0):
    return rng.sample(names, rng.randint(least, len(names)))


def fill(rng):
    return rng.choice([rng.uniform(0.01, 0.98), rng.uniform(0.1, 0.8), rng.uniform(0.85, 0.98)])


def saturated_fluid(rng):
    """A pure fluid, or LPG, at its bubble point. Returns the keys and a pressure to design for."""
    name = rng.choice(list(SATURATED))
    pressure = 1e5 * log_uniform(rng, *SATURATED[name])
    keys = {"fluid.composition": {name: 1}, "fill": fill(rng), "initial.pressure": f"{pressure} Pa"}
    if name == "propane" and rng.random() < 0.6:
        keys["fluid.composition"] = {name: 3, **share_out(rng, some_of(rng, LIQUEFIED[1:], 1), 1)}
    return keys, pressure


def gas(rng):
    """From a pure gas to a rich one that drops out liquid."""
    composition = share_out(rng, rng.sample(GASES, rng.choice([1, 1, 2, 4, 7])), 1)
    if rng.random() < 0.5:
        composition |= share_out(rng, some_of(rng, LIQUEFIED), rng.uniform(0.01, 0.3))
        composition |= share_out(rng, some_of(rng, [*LIQUIDS, "water"]), log_uniform(rng, 1e-4, 0.03))
    pressure = log_uniform(rng, 2e5, 250e5)
    keys = {"fluid.composition": composition, "fill": 0, "initial.pressure": f"{pressure} Pa"}
    return keys | {"initial.temperature": f"{rng.uniform(275, 400)} K"}, pressure


def near_critical_fluid(rng):
    """Pure or nearly so, and dense: blowdown takes it through its critical point, or close by."""
    name = rng.choice(list(CRITICAL))
    temperature, bar = CRITICAL[name]
    excess = log_uniform(rng, 0.01, 1.5 if name == "carbon dioxide" else 0.6)
    # The critical isentrope has a slope d ln P / d ln T of about 7.
    temperature *= (1 + excess) ** (1 / 7) * (1 + rng.choice([0.002, 0.01, 0.04]) * rng.uniform(-1, 1))
    composition, pressure = {name: 1}, 1e5 * bar * (1 + excess)
    if rng.random() < 0.3:
        composition[rng.choice(["methane", "nitrogen", "n-butane"])] = log_uniform(rng, 1e-4, 0.05)
    keys = {"fluid.composition": composition, "fill": 0, "initial.pressure": f"{pressure} Pa"}
    return keys | {"initial.temperature": f"{temperature} K"}, pressure


def gas_over_liquid(rng):
    """A separator, a drum or a blanketed tank."""
    pressure = log_uniform(rng, 2e5, 250e5)
    light = rng.choice(["methane", "methane", "nitrogen"])
    composition = {
        light: 0.45 + pressure / 200e5,
        **share_out(rng, some_of(rng, GASES[2:4] + LIQUEFIED), 0.15),
    }
    heavy = some_of(rng, [*LIQUIDS, *FRACTIONS], 1) if pressure < 100e5 else ["n-decane", *FRACTIONS]
    composition |= share_out(rng, heavy, 0.4)
    keys = {"fluid.composition": composition, "fill": fill(rng), "initial.pressure": f"{pressure} Pa"}
    keys["initial.temperature"] = f"{rng.uniform(275, 370)} K"
    for name in composition.keys() & FRACTIONS.keys():
        mass, boiling, gravity = FRACTIONS[name]
        keys[f"fluid.pseudo.{name}"] = {
            "molar_mass": f"{mass} g/mol",
            "boiling_point": f"{boiling} K",
            "specific_gravity": gravity,
        }
    if rng.random() < 0.4:
        composition |= {"water": rng.uniform(0.1, 3), **share_out(rng, some_of(rng, GASES[5:]), 0.01)}
        keys["water_share"] = rng.uniform(0.05, 0.8)
    return keys, pressure


def vessel(rng, pressure):
    """Returns the keys, the inner height and roughly the volume."""
    orientation = rng.choice(["horizontal", "horizontal", "vertical", "vertical", "sphere"])
    diameter, material = log_uniform(rng, 0.3, 4), rng.choice(list(STEELS))
    thickness = max(1.2 * pressure * diameter / (2 * STEELS[material]), 0.004) * rng.uniform(1, 1.6)
    keys = {"vessel.orientation": orientation, "vessel.inner_diameter": f"{diameter} m"}
    keys |= {"vessel.material": material, "vessel.wall_thickness": f"{thickness} m"}
    if rng.random() < 0.3:
        keys |= {"vessel.corrosion_allowance": "1 mm", "vessel.mill_tolerance": "5 %"}
    if orientation == "sphere":
        return keys, diameter, math.pi / 6 * diameter**3
    depths = {"flat": 0, "hemispherical": 0.5, "ellipsoidal": 0.25, "torispherical": 0.169}
    heads, length = rng.choice(list(depths)), diameter * rng.uniform(1, 6)
    keys |= {"vessel.heads": heads, "vessel.length": f"{length} m"}
    height = diameter if orientation == "horizontal" else length + 2 * depths[heads] * diameter
    return keys, height, math.pi / 4 * diameter**2 * length


def outlets(rng, pressure, height, volume):
    def area(low, high):
        return f"{volume * log_uniform(rng, low, high)} m2"

    keys, set_pressure = {}, 1e5 + (pressure - 0.8e5) * rng.uniform(1.1, 1.4)
    if rng.random() < 0.7:
        valve = {"area": area(3e-6, 3e-4), "set_pressure": f"{set_pressure} Pa"}
        keys["psv"] = [valve | {"action": rng.choice(["pop", "pop", "modulating"])}]
    if rng.random() < 0.5:
        keys["bdv"] = [{"area": area(2e-6, 2e-4), "delay": f"{rng.choice([0, 30, 180])} s"}]
        keys["bdv"][0] |= {"stroke_time": f"{rng.choice([0, 0, 10])} s"}
    if rng.random() < 0.1:
        keys["rupture_disc"] = [{"area": area(1e-5, 5e-4), "set_pressure": f"{1.1 * set_pressure} Pa"}]
    if rng.random() < 0.15:
        keys["leak"] = [{"area": area(3e-7, 3e-5), "height": f"{height * rng.uniform(0, 0.99)} m"}]
    return keys


def fire(rng):
    scenario = rng.choice(["none", "small-jet", "large-jet", "large-jet", "pool", "pool", "pool"])
    keys = {"fire.scenario": scenario}
    if scenario == "none":
        return keys
    keys["fire.standard"] = rng.choice(["scandpower", "scandpower", "api521", "norsok"])
    keys["fire.peak_on"] = rng.choice(["dry", "dry", "wet", "none"])
    if rng.random() < 0.25:
        keys["fire.exposed_fraction"] = rng.uniform(0.1, 1)
    if rng.random() < 0.2:
        keys["fire.duration"] = f"{rng.uniform(60, 1800)} s"
    if rng.random() < 0.15:
        keys["fire.patch"] = {"length": f"{rng.uniform(0.15, 1.5)} m", "width": f"{rng.uniform(0.15, 0.9)} m"}
    if rng.random() < 0.1:
        keys["deluge.start"] = "60 s"
    if scenario == "pool" and rng.random() < 0.1:
        keys["fire.method"] = "wetted-area"
    return keys


def extras(rng, pressure, has_liquid):
    keys = {"fluid.eos": rng.choice(["PR", "PR", "SRK"]), "run.duration": "60 min"}
    keys["rupture.criterion"] = rng.choice(["von-mises", "von-mises", "ductile-burst", "two-thirds"])
    if rng.random() < 0.1:
        keys["model.phases"] = "equilibrium"
    if rng.random() < 0.2:
        conductivity = {
            "temperature": [20, 1000],
            "temperature_unit": "degC",
            "value": [0.04, 0.3],
            "unit": "W/m/K",
        }
        layer = {
            "thickness": f"{rng.uniform(10, 80)} mm",
            "density": "130 kg/m3",
            "heat_capacity": "1 kJ/kg/K",
        }
        keys["insulation.layer"] = [layer | {"conductivity": conductivity}]
        keys["insulation.covered_fraction"] = rng.choice([1, 1, 0.7])
    if rng.random() < 0.15:
        pipe = {"inner_diameter": "0.05 m", "length": "5 m", "material": "CS360LT"}
        pipe |= {"wall_thickness": f"{0.003 + pressure * 2e-10} m"}
        keys["pipe"] = [pipe | {"contents": rng.choice(["gas", "liquid"]) if has_liquid else "gas"}]
    return keys


def is_near_critical(seed):
    return (seed + 1) % NEAR_CRITICAL_EVERY == 0


def random_keys(seed):
    """A case as dotted keys and their values."""
    rng = random.Random(seed)
    fluid = rng.choice([saturated_fluid, gas, gas_over_liquid])
    keys, pressure = (near_critical_fluid if is_near_critical(seed) else fluid)(rng)
    shell, height, volume = vessel(rng, pressure)
    level, water_share = height * keys.pop("fill"), keys.pop("water_share", 0)
    if level:
        keys["initial.liquid_level"] = f"{level} m"
    if water_share:
        keys["initial.water_level"] = f"{level * water_share} m"
    return (
        keys | shell | outlets(rng, pressure, height, volume) | fire(rng) | extras(rng, pressure, level > 0)
    )


def as_toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(as_toml(item) for item in value) + "]"
    return json.dumps(value)


def write_case(keys, path):
    path.write_text("".join(f"{key} = {as_toml(value)}\n" for key, value in sorted(keys.items())))
    return path
