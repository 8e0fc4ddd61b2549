"""Records of the equation of state and the flash."""

from firetwin.models.kernel.layout.case import COMPONENT
from firetwin.models.kernel.layout.limits import HEAT_CAPACITY_TERMS, MAX_COMPONENTS
from firetwin.models.kernel.layout.records import REAL, WHOLE, record

PER_COMPONENT = (REAL, MAX_COMPONENTS)

# The fluid, with the constants of its cubic equation worked out.
MIXTURE = record(
    count=WHOLE,
    water=WHOLE,  # index of water, or -1
    free_water=WHOLE,
    components=(COMPONENT, MAX_COMPONENTS),
    delta_1=REAL,  # the attraction's denominator is (v + delta_1 b) (v + delta_2 b)
    delta_2=REAL,
    critical_attraction=REAL,  # a / bRT at a pure fluid's critical point
    critical_packing=REAL,  # b / v there
    attraction_intercept=PER_COMPONENT,  # sqrt(a) = intercept - slope sqrt(T)
    attraction_slope=PER_COMPONENT,
    cohesion=(REAL, (MAX_COMPONENTS, MAX_COMPONENTS)),  # 1 - k_ij
    covolume=PER_COMPONENT,
    volume_shift=PER_COMPONENT,
    water_shift_rise=REAL,  # m3/mol; water's shift grows with temperature on this scale
    water_shift_pressure=REAL,  # and that growth fades with pressure on this one
    molar_mass=PER_COMPONENT,
    polyatomic=PER_COMPONENT,  # 1 for a gas that absorbs heat radiation
    wilson_intercept=PER_COMPONENT,  # ln(K P) = intercept - slope / T
    wilson_slope=PER_COMPONENT,
)

# The places of a flash's phases.
VAPOUR = 0
LIQUID = 1
WATER = 2
PHASE_COUNT = 3

PHASE = record(
    tracked=WHOLE,  # present, or followed as the phase that would appear first
    fraction=REAL,  # of the flash's moles
    saturation=REAL,  # sum of its trial mole fractions: 1 if present, less if not
    composition=PER_COMPONENT,
    # From the equation of state, before the constant volume shift; enthalpies are residual.
    log_fugacity_coefficient=PER_COMPONENT,
    partial_enthalpy=PER_COMPONENT,
    partial_volume=PER_COMPONENT,
    # Both are 1 at the pseudo-critical point of the composition, and more in a liquid.
    denseness=REAL,  # by b / v
    coldness=REAL,  # by a / bRT
    residual_heat_capacity=REAL,
    volume_per_kelvin=REAL,
    volume_per_pascal=REAL,
    # Per mole, once the flash is solved.
    molar_volume=REAL,
    molar_enthalpy=REAL,
    molar_mass=REAL,
    heat_capacity=REAL,
    # Working values of the split.
    affinity=PER_COMPONENT,  # 1 / fugacity coefficient, relative to another phase's
    trial=PER_COMPONENT,  # mole fractions before they are normalised
)

# A solved flash is also the first guess of the next.
FLASH = record(
    temperature=REAL,
    pressure=REAL,
    feed=PER_COMPONENT,  # mole fractions
    ideal_heat_capacity=(REAL, HEAT_CAPACITY_TERMS),  # the feed's polynomial
    phases=(PHASE, PHASE_COUNT),
)

# How a liquid stands to its bubble point.
BUBBLE_POINT = record(
    temperature=REAL,  # at the present pressure
    pressure=REAL,  # at the present temperature
    slope=REAL,  # d ln P / dT of that
    expansivity=REAL,  # Leung's omega: d ln v / d ln(1 / P) as it starts to flash
    warming=REAL,  # dT / d ln P as it does so
)
