"""What `initialise` derives from the case, and no step changes."""

from enum import IntEnum

from firetwin.models.kernel.layout.limits import MAX_MATERIALS, MAX_PIPES, TABLE_POINTS
from firetwin.models.kernel.layout.records import REAL, WHOLE, record
from firetwin.models.kernel.layout.thermo import MIXTURE, PER_COMPONENT

LEVEL_POINTS = 65
MAX_NODES = 32
MAX_PATCH_CELLS = 12  # along one side of a quarter of the patch, its surroundings included
MAX_STACKS = 5 + 2 * MAX_PIPES
MAX_BAND_COLUMNS = 16 * 4 * 2  # bands, sectors, dry and wet
MAX_COLUMNS = MAX_BAND_COLUMNS + 1 + MAX_PATCH_CELLS**2 + 2 * MAX_PIPES

# The inside of the vessel below each of a set of heights.
GEOMETRY = record(
    height=REAL,
    volume=REAL,
    area=REAL,
    open_share=REAL,  # of the outline's volume; under 1 for a jacket
    heights=(REAL, LEVEL_POINTS),
    volumes=(REAL, LEVEL_POINTS),
    wall_areas=(REAL, LEVEL_POINTS),
    surface_areas=(REAL, LEVEL_POINTS),  # of the outline
)

ENTHALPY_TABLE = record(values=(REAL, TABLE_POINTS))  # J/kg

# Per square metre of inner surface; paths allow for the wall's curvature.
NODE = record(material=WHOLE, mass=REAL, thickness=REAL, path_inwards=REAL, path_outwards=REAL)

# A wall from the inside out: steel, then any insulation.
STACK = record(
    count=WHOLE,
    steel_count=WHOLE,
    steel_mass=REAL,
    outer_area=REAL,
    nodes=(NODE, MAX_NODES),
)


class Outside(IntEnum):
    """What a piece of wall faces."""

    AMBIENT = 0
    BACKGROUND = 1
    PEAK = 2


OUTSIDE_COUNT = 3


class Role(IntEnum):
    """Bands and pipes exchange heat with the contents; the others only follow them."""

    BAND = 0
    PIPE = 1
    HOT_SPOT = 2
    PIPE_HOT_SPOT = 3
    CROWN = 4  # the very top, which is hotter than the mean of its band


# Where a column of wall is, and what it is made of.
PANEL = record(
    role=WHOLE,
    outside=WHOLE,
    stack=WHOLE,
    shell=WHOLE,  # 0 for the vessel, 1 + k for pipe k
    bottom=REAL,
    top=REAL,
    share=REAL,  # of its band
    area_below=REAL,  # the vessel's wall under its band
    band_area=REAL,
    steepness=REAL,  # sin^2 of its tilt: 0 for a floor or ceiling, 1 for a vertical wall
    side_convection=REAL,  # what that leaves of a vertical wall's coefficient
    is_floor=WHOLE,
)

PATCH_SIDE = record(count=WHOLE, heated=WHOLE, widths=(REAL, MAX_PATCH_CELLS))

# A quarter of the hot spot; its columns run along the axis, row after row, from the centre.
PATCH = record(first=WHOLE, along=PATCH_SIDE, around=PATCH_SIDE, stable_step=REAL)

# A pressure-bearing wall at its thinnest.
SECTION = record(
    material=WHOLE,
    criterion=WHOLE,
    is_sphere=WHOLE,
    strength_ratio=REAL,  # to the material's table, at 20 degC
    allowable_share=REAL,  # of the tensile strength
    yield_share=REAL,
    creeps=WHOLE,
    safety_factor=REAL,
    axial_stress=REAL,
    stress_per_pascal=REAL,
    slenderness=REAL,  # 2 t / (D - t)
)

# The contents at time zero.
START = record(
    gas_temperature=REAL,  # 0 if there is none
    liquid_temperature=REAL,
    inventory_error=REAL,  # the estimated share by which the mass is too great
    is_main_component=PER_COMPONENT,  # 1 for those that are watched for freezing
)

MODEL = record(
    mixture=MIXTURE,
    geometry=GEOMETRY,
    volume=REAL,  # of the vessel and its pipes
    liquid_pipe_volume=REAL,
    wall_emissivity=REAL,  # of the vessel's inside
    feed_temperature=REAL,
    start=START,
    fresh_fraction=REAL,  # the reactant's mass fraction at the start
    reaction_enthalpy=REAL,  # what a parcel gains for each mole that reacts
    enthalpies=(ENTHALPY_TABLE, MAX_MATERIALS),
    stack_count=WHOLE,
    stacks=(STACK, MAX_STACKS),
    band_columns=WHOLE,  # these come first, in pairs: the dry part of a panel, then the wet
    first_pipe_column=WHOLE,  # these come last, in pairs: a pipe, then its hot spot
    column_count=WHOLE,
    panels=(PANEL, MAX_COLUMNS),
    patch=PATCH,
    sections=(SECTION, 1 + MAX_PIPES),
)
