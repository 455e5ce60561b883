"""A run's fields over phases and service time, as plain arrays: what fields.npz holds, and the viewers show.

Points are those of the right-hand pair.
"""

from dataclasses import dataclass, field

import numpy as np

from skewgear.analysis.findings import Analysis
from skewgear.case.schema import Case
from skewgear.contact.sweep import Sweep
from skewgear.geometry.arrays import Array, turned
from skewgear.geometry.flank import Flank
from skewgear.results.fields import Field, changes
from skewgear.results.figures import moment
from skewgear.results.shapes import Shapes
from skewgear.results.yielded import Skin, yielded_bodies

PHASE, TOOTH, CELL, PRESSURE, DENT, SLIDING = range(6)


@dataclass(frozen=True)
class Grid:
    """The cells of one flank of the wheel, and the map of the thread that faces it."""

    flank: int
    points: Array
    quads: Array
    outline: Array  # [cell, corner, (face, level)]
    stations: Array
    depths: Array
    lanes: Array = field(default_factory=lambda: np.zeros((0, 2), int))  # each cell's column and row; from format 2


@dataclass(frozen=True)
class Frame:
    """The new pair under `load.torque`, or one flank at a moment of its service under the test torque."""

    label: str
    hours: float
    grid: int
    contact: Array  # as `Sweep.loaded_cells`
    crush: Array  # µm, per cell: of the new pair, both bodies' together; in service, the wheel's dents and flattening
    wear: Array
    worm_crush: Array
    worm_wear: Array


@dataclass(frozen=True)
class Flexure:
    """Of the new pair with finite elements, by phase."""

    first_tooth: int
    stations: Array
    depths: Array
    bending: Array  # [phase, tooth, pattern]
    worm_axis: Array
    root_stress: Array  # rows of phase, tooth or NaN on the worm, x, y, z and tension


@dataclass(frozen=True)
class Map:
    """A field that holds for all phases. It is NaN where nothing touches."""

    name: str
    label: str
    unit: str
    grid: int
    wheel: Array
    worm: Array  # empty if it is the wheel's alone


@dataclass(frozen=True)
class Curve:
    chart: str
    label: str
    x_label: str
    y_label: str
    x: Array
    y: Array
    style: str = "line"  # or "dense", "bars", "stems", "rings"


@dataclass(frozen=True)
class Note:
    text: str


@dataclass(frozen=True)
class Record:
    case: Case
    grids: tuple[Grid, ...]
    frames: tuple[Frame, ...]
    flexures: tuple[Flexure, ...]  # one or none
    # What only the report shows; from format 2.
    maps: tuple[Map, ...] = ()
    curves: tuple[Curve, ...] = ()
    assumptions: tuple[Note, ...] = ()
    skins: tuple[Skin, ...] = ()  # of the bodies that have flowed

    def timeline(self, flank: Flank) -> list[Frame]:
        return [frame for frame in self.frames if self.grids[frame.grid].flank == flank]


def record_of(analysis: Analysis, shapes: Shapes, crush: Field) -> Record:
    sweep, served, case = analysis.sweep, analysis.served, analysis.case
    grids = [grid_of(shapes, sweep)]
    frames = [
        Frame(
            f"New, at {case.load.torque:g} N m",
            0.0,
            0,
            sweep.loaded_cells(),
            crush.wheel,
            0 * crush.wheel,
            crush.worm,
            0 * crush.worm,
        )
    ]
    for flank in served.tracks if served else ():
        assert served
        grids.append(grid_of(shapes, served.sweeps[flank]))
        for place, states in served.life.moments.items():
            readings, lost = served.life.history[place], changes(served, flank, states[flank])
            when = (
                "New"
                if not place
                else f"Stage {readings['stage']}, {moment(readings)}"
                if case.duty
                else moment(readings)
            )
            wheel, worm = lost["depth"].wheel - lost["wear"].wheel, lost["depth"].worm - lost["wear"].worm
            label = f"{when}, at {served.gauge.torque:.4g} N m"
            frames.append(
                Frame(
                    label,
                    readings["hours"],
                    len(grids) - 1,
                    states[flank].contact,
                    wheel,
                    lost["wear"].wheel,
                    worm,
                    lost["wear"].worm,
                )
            )
    skins = tuple(each.skin() for each in yielded_bodies(analysis, shapes))
    return Record(case, tuple(grids), tuple(frames), _flexures(analysis, shapes), skins=skins)


def grid_of(shapes: Shapes, sweep: Sweep) -> Grid:
    cells, thread = sweep.mesh.cells, sweep.thread_map.grid
    lanes = np.column_stack([cells.column, cells.row])
    return Grid(int(cells.flank), *shapes.wheel_flank(cells), cells.outline, thread.stations, thread.depths, lanes)


def _flexures(analysis: Analysis, shapes: Shapes) -> tuple[Flexure, ...]:
    if not (bodies := analysis.bodies):
        return ()
    phases, teeth, rows = analysis.sweep.phases, np.array(bodies.structure.teeth), []
    for index, phase in enumerate(phases):
        on_teeth = turned(bodies.wheel.gauges, shapes.tooth_angle(teeth, phase.phase)[:, None]).reshape(-1, 3)
        points, on = bodies.thread_gauges(phase)
        on_thread, tension = points[on], analysis.tensions["worm"][index][on]
        for tooth, points, values in (
            (
                np.repeat(teeth, len(bodies.wheel.gauges)),
                on_teeth,
                np.minimum(analysis.tensions["wheel"][index].ravel(), phase.root_ceilings[0]),
            ),
            (
                np.full(len(tension), np.nan),
                analysis.design.pair.pose.fixed(on_thread),
                np.minimum(tension, phase.root_ceilings[1]),
            ),
        ):
            rows.append(
                np.column_stack([np.full(len(values), index), tooth, points, values])[values > 0.05 * values.max()]
            )
    bending, axis = (np.array([read(phase) for phase in phases]) for read in (bodies.tooth_bending, bodies.worm_axis))
    return (Flexure(int(teeth[0]), bodies.wheel.stations, bodies.wheel.depths, bending, axis, np.concatenate(rows)),)
