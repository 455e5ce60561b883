"""`skewgear rate`: a duty's rows, the five safeties, and the result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from skewgear.analysis import lubricant
from skewgear.analysis.dimensions import Design, design
from skewgear.analysis.running_times import Running, runnings, spell_of
from skewgear.case.errors import CaseError
from skewgear.case.keys.load import TORQUES
from skewgear.case.loading import Source, changed, load_case
from skewgear.case.schema import Case
from skewgear.contact.pitting import USUAL_HOURS
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.roots import root_between
from skewgear.rating.calculation import Calculation, Grid, Presentation, summary_of
from skewgear.rating.standard.formulas import DOUBT, Method
from skewgear.rating.standard.pair import method_for, outside_the_range
from skewgear.rating.worksheet import Worksheet

LEAST = {"wear": 1.1, "pitting": 1.0, "root": 1.1, "deflection": 1.0, "temperature": 1.1}
_SAFETIES = dict(zip(LEAST, ("SW", "SH", "SF", "Sδ", "ST"), strict=True))
_LOSSES = {"mesh": "PVz", "bearings": "PVL", "seals": "PVD", "no_load": "PV0", "total": "PV"}
_MOST_SHOWN = 30  # rows of a duty
_MOST_TORQUES = 200  # at which one stage is worked out; more rows are gathered


@dataclass(frozen=True)
class _Row:
    sheet: Worksheet
    hours: float
    flank: int


def rate(source: Source | Case, settings: Mapping[str, Any] | None = None) -> Calculation:
    """Safeties, losses and efficiency of a worm pair, from a case, its TOML file or a dict of its tables."""
    given = changed(source, settings or {}) if isinstance(source, Case) else load_case(source, settings)
    built = design(given)
    method = method_for(built)
    case = _with_wheel_torque(built.case, method)
    rows, hours, warnings = _rows(case, method)
    peak, hottest = (max(rows, key=lambda row: row.sheet[symbol]).sheet for symbol in ("T2", "θS"))
    safeties = _safeties(built, method, rows, hours, peak, hottest)

    def mean(symbol: str) -> float:
        return float(np.average([row.sheet[symbol] for row in rows], weights=[row.hours for row in rows]))

    def efficiency(symbol: str) -> float:
        """Work out over work in."""
        work, ratios = np.array([(row.sheet["P2"] * row.hours, row.sheet[symbol]) for row in rows]).T
        return float(work @ ratios / work.sum() if method.wheel_drives else work.sum() / (work / ratios).sum())

    lasting = [row.sheet for row in rows if row.hours]
    numbers = {
        "hours": hours,
        "mean_stress_MPa": peak["σHm"],
        "film_um": min(each["hmin"] for each in lasting),
        "wear_mm": safeties["δW"],
        "friction": mean("μzm"),
        "sliding_speed_m_per_s": mean("vg"),
        "mesh_efficiency": efficiency("ηz"),
        "efficiency": efficiency("η"),
        "loss_W": {name: mean(symbol) for name, symbol in _LOSSES.items()},
        "sump_temperature_C": hottest["θS"],
        "wheel_temperature_C": max(each["θM"] for each in lasting),
        "root_shear_MPa": safeties["τF"],
        "deflection_mm": safeties["δm"],
        "safety": {name: safeties[symbol] for name, symbol in _SAFETIES.items()},
        "least_safety": LEAST,
    }
    warnings += [*outside_the_range(built, method, lasting), *lubricant.stand_ins(case), *safeties.warnings]
    checks: Grid = [["", "", "", ""]]
    for name, symbol in _SAFETIES.items():
        verdict = "passes" if safeties[symbol] >= LEAST[name] else "fails"
        checks.append(
            [
                f"Safety against {name}".replace("against root", "at the root"),
                safeties[symbol],
                f"at least {LEAST[name]:g}",
                verdict,
            ]
        )
    checks += [
        ["Efficiency of the mesh", numbers["mesh_efficiency"], "", ""],
        ["Efficiency of the gearbox", numbers["efficiency"], "", ""],
        ["Power lost", mean("PV"), "W", ""],
        ["Sump temperature", hottest["θS"], "°C", ""],
        ["Wear", safeties["δW"], f"mm in {hours:.6g} h", ""],
    ]
    most_worn = max(rows, key=lambda row: row.sheet["δh"] * row.hours).sheet
    title = "The load" if len(rows) == 1 else "The row that wears most"
    sheets = {"The pair": method.pair, title: most_worn, "Safeties": safeties}
    subtitle = "By the formulas of DIN 3996 and ISO/TS 14521, second hand. "
    subtitle += "We have not read the standard, and claim no conformance."
    tables = {"The duty": _table(rows)} if len(rows) > 1 else {}
    shown = Presentation("rate", subtitle, checks, sheets, lambda: (), {"case.toml": given}, tables)
    load = {"torque_Nm": case.load.torque, "worm_speed_rpm": case.load.worm_speed}
    return Calculation(summary_of(warnings, load=load, rating=numbers), shown)


def _with_wheel_torque(case: Case, method: Method) -> Case:
    speed, on_worm = case.load.worm_speed or 0, case.load.on_the_worm
    if not method.mesh(speed)["ηz"]:
        raise NoSolution("The wheel cannot drive the worm: by the standard's friction the mesh is self-locking.")
    if not on_worm:
        return case

    def excess(torque: float) -> float:
        sheet = method.loaded(torque, speed)
        return (sheet["P2"] + sheet["PV"] * (-1 if method.wheel_drives else 1)) * 30 / np.pi / speed - on_worm

    low, high = 1e-6, 1e3 * on_worm * method.pair["u"]
    if excess(low) * excess(high) > 0:
        raise NoSolution("By the standard, the gearbox's own losses take up all of the load that is given.")
    return changed(
        case, dict.fromkeys(f"load.{name}" for name in TORQUES) | {"load.torque": root_between(excess, low, high)}
    )


def _rows(case: Case, method: Method) -> tuple[list[_Row], float, list[str]]:
    """Each at its own steady temperature. An overload is a row without time."""
    stages, warnings = runnings(case), []
    listed = sum(float(stage.hours.sum()) for stage in stages)
    hours = method.rating.hours or listed or USUAL_HOURS
    if not (method.rating.hours or listed):
        warnings.append(f"A life of {hours:.0f} h is assumed. Give rating.hours.")
    if not listed:
        stages.append(Running(np.array([case.load.torque]), np.array([hours]), case.load.worm_speed or 0))
    elif case.load.torque > max(np.abs(stage.torques).max() for stage in stages):
        stages.append(Running(np.array([case.load.torque]), np.zeros(1), case.load.worm_speed or 0))
    if any(stage.run_time for stage in stages):
        warnings.append("The standard knows steady running only, so a valve's temperature and wear come out too high.")
    rows = [
        _Row(
            method.loaded(abs(torque), stage.worm_speed, spell_of(case, stage).heats_as(abs(torque))),
            time * hours / (listed or hours),
            int(np.sign(torque)),
        )
        for stage in stages
        for torque, time in stage.gathered(_MOST_TORQUES)
    ]
    if not any(row.hours for row in rows):
        raise CaseError("duty: has no running under load to rate")
    return rows, hours, warnings


def _safeties(
    built: Design, method: Method, rows: list[_Row], hours: float, peak: Worksheet, hottest: Worksheet
) -> Worksheet:
    most_tired = max(rows, key=lambda row: row.sheet["σHm"] ** 6 * row.hours)
    sheet = Worksheet(method.pair.values | {name: most_tired.sheet[name] for name in ("vg", "σHm")}, section="Wear")
    several = "summed over the duty" * (len(rows) > 1)
    worn = [sum(row.sheet["δh"] * row.hours for row in rows if row.flank == flank) for flank in (1, -1)]
    sheet.given("Life", "Lh", hours, "h")
    if len(rows) == 1:
        sheet.values["δh"] = peak["δh"]
        sheet.let("Wear along the normal", "δW = δh · Lh", "mm", "the tests scatter by a factor of two or more")
    else:
        sheet.given("Wear along the normal", "δW", sum(worn), "mm", f"{several}, both flanks together")
    if backlash := built.case.limits and built.case.limits.backlash:
        sheet.let(
            "Its limit",
            f"δWlim = max({backlash:g} - {built.case.gear.backlash:g}, 0) · cos(γ) · cos(α0)",
            "mm",
            "limits.backlash",
        )
    else:
        sheet.let("Its limit", "δWlim = 0.3 · mx · cos(γ)", "mm", "for backlash")
    sheet.let("Safety", "SW = δWlim / δW")
    pointed = sheet.let("Wear that leaves a pointed tooth", "δWp = cos(γ) · (s2 - 2 · mx · tan(α0))", "mm")
    if sheet["δW"] > pointed:
        sheet.warnings.append("The wear leaves a pointed tooth, so the root's safety does not hold.")

    sheet.section = "Pitting"
    method.pitting_limit(sheet)
    # The life goes with the sixth power of stress over limit, and a speed changes the limit through Zv alone.
    tiring = [(row.sheet["σHm"] / sheet["σHm"]) ** 6 * ((4 + row.sheet["vg"]) / (4 + sheet["vg"])) ** 3 for row in rows]
    lasts = sum(share * row.hours for share, row in zip(tiring, rows, strict=True) if row.flank == most_tired.flank)
    sheet.given(
        "Hours at the stress that tires most",
        "LH",
        lasts,
        "h",
        several and "the other rows by Miner's rule; our addition",
    )
    sheet.let("Life factor", "Zh = min((25000 / LH)^(1 / 6), 1.6)")
    sheet.let("Safety", "SH = σH0 · Zh / σHm")

    sheet.section = "Root"
    sheet.given("Greatest torque", "Tmax", peak["T2"], "N m")
    sheet.let("Tangential force", "Ft2 = 2000 · KA · Tmax / dm2", "N")
    sheet.let(
        "Thickness at the root", "sf = 1.06 · (s2 - min(δW, δWp) / cos(γ) + (dm2 - df2) · tan(α0) / cos(γ))", "mm"
    )
    thin = "YK = 1.043 · ln(5.281 · mx / sK)", "", DOUBT + "5.218 would make it continuous"
    sheet.let("Rim factor", *(thin if sheet["sK"] < 2 * sheet["mx"] else ("YK = 1",)))
    sheet.let("Shear stress", "τF = 0.5 · Ft2 / (b2 · mx) · 2.9 · mx / sf · YK / cos(γ)", "MPa")
    note = "without a life factor, which we did not find" + f"; {DOUBT}{method.alloy.shear_doubt}" * bool(
        method.alloy.shear_doubt
    )
    sheet.given("Its limit", "τFlimT", method.alloy.shear_limit, "MPa", note)
    sheet.let("Safety", "SF = τFlimT / τF")

    sheet.section = "Deflection of the worm"
    _bearings(sheet, built)
    sheet.given("Friction at the greatest torque", "μzm", peak["μzm"])
    sheet.let("Side force over tangential force", "R = sqrt(tan(γ + atan(μzm))^2 + (tan(α0) / cos(γ))^2)")
    sheet.let("Deflection", "δm = 6.592 / E1 · l1^2 · l2^2 · Ft2 · R / ((1.1 · df1)^4 · (l1 + l2))", "mm")
    sheet.let("Safety", "Sδ = 0.04 · sqrt(mx) / δm")

    sheet.section = "Temperature"
    sheet.given("Hottest sump", "θS", hottest["θS"], "°C")
    sheet.given("Its limit", "θSlim", hottest["θSlim"], "°C")
    sheet.let("Safety", "ST = θSlim / max(θS, 1)")
    return sheet


def _bearings(sheet: Worksheet, built: Design) -> None:
    if "supports.worm.span" in built.assumed:
        sheet.let(
            "From the mesh to the first bearing",
            "l1 = 0.75 · a",
            "mm",
            "assumed, as in the standard's example; give supports.worm.span",
        )
        sheet.let("To the second", "l2 = l1", "mm")
        return
    first, second = built.worm_bearings.positions
    if not first < 0 < second:
        raise CaseError("supports.worm.centre: the standard needs the mesh between the bearings")
    sheet.given("From the mesh to the first bearing", "l1", -first, "mm")
    sheet.given("To the second", "l2", second, "mm")


def _table(rows: list[_Row]) -> Grid:
    head = ["Torque, N m", "rev/min", "Hours", "Stress, MPa", "Sump, °C", "Film, µm", "Wear, mm", "Efficiency"]
    shown = sorted(rows, key=lambda row: -row.sheet["δh"] * row.hours)[:_MOST_SHOWN]
    return [head] + [
        [
            row.flank * sheet["T2"],
            sheet["n1"],
            row.hours,
            sheet["σHm"],
            sheet["θS"],
            sheet["hmin"],
            sheet["δh"] * row.hours,
            sheet["η"],
        ]
        for row in shown
        for sheet in [row.sheet]
    ]
