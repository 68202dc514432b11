//! A result as sheets, with every figure in full.

use indexmap::IndexMap;

use super::sheet::{Cell, Sheet};
use crate::case::Case;
use crate::report::{Report, YearReport};

type Tabulate = fn(&Case, &Report) -> Vec<Vec<Cell>>;

/// Each table's name, its headings and its rows. The last four hold each year's worst case.
const TABLES: [(&str, &[&str], Tabulate); 7] = [
    ("Summary", &["figure", "value"], summary),
    ("Builds", &["line", "from", "to", "year", "circuits", "cost", "present cost"], builds),
    (
        "Years",
        &[
            "year",
            "investment",
            "operating cost",
            "operating cost bound",
            "proven",
            "shed (MW)",
            "generators that fall short",
            "demands that rise",
        ],
        years,
    ),
    ("Flows", &["year", "line", "from", "to", "circuits", "flow (MW)", "limit (MW)"], flows),
    ("Output", &["year", "generator", "bus", "falls short", "capacity (MW)", "output (MW)"], output),
    ("Shed", &["year", "demand", "bus", "rises", "load (MW)", "shed (MW)"], shed),
    ("Prices", &["year", "bus", "price (per MWh)", "angle (radians)"], prices),
];

/// The names of a result's tables.
pub fn names() -> [&'static str; 7] {
    TABLES.map(|(name, ..)| name)
}

/// The table of this name.
pub fn sheet(case: &Case, report: &Report, name: &str) -> Option<Sheet> {
    let (_, headings, rows) = TABLES.iter().find(|(known, ..)| *known == name)?;
    let mut sheet = Sheet::headed(name, headings);
    sheet.rows.extend(rows(case, report));
    Some(sheet)
}

/// Every table.
pub fn sheets(case: &Case, report: &Report) -> Vec<Sheet> {
    names().into_iter().filter_map(|name| sheet(case, report, name)).collect()
}

macro_rules! row {
    ($($cell:expr),*) => { vec![$(Cell::from($cell)),*] };
}

fn summary(case: &Case, report: &Report) -> Vec<Vec<Cell>> {
    let word = |json: serde_json::Result<serde_json::Value>| json.ok()?.as_str().map(String::from);
    let mut rows = vec![
        row!["case", case.name.as_str()],
        row!["currency", case.currency.as_str()],
        row!["status", word(serde_json::to_value(report.status))],
        row!["method", word(serde_json::to_value(report.method)).unwrap_or_else(|| "a given plan".into())],
        row!["total cost", report.total_cost],
        row!["investment cost", report.investment_cost],
        row!["lower bound", report.lower_bound],
        row!["upper bound", report.upper_bound],
    ];
    let notes = report.infeasibility.iter().map(|why| &why.message).chain(&report.notices);
    rows.extend(notes.map(|note| row!["note", note.as_str()]));
    rows
}

fn builds(case: &Case, report: &Report) -> Vec<Vec<Cell>> {
    let rows = report.builds.iter().filter_map(|build| {
        let line = case.lines.iter().find(|line| line.id == build.line)?;
        let cost = line.cost * f64::from(build.circuits);
        Some(row![
            &*line.id,
            &*line.from,
            &*line.to,
            build.year,
            build.circuits,
            cost,
            cost * case.study.discount(build.year)
        ])
    });
    rows.collect()
}

fn years(_: &Case, report: &Report) -> Vec<Vec<Cell>> {
    each_year(report, &|year| {
        let (worst, proven) = (&year.worst_case, yes_or_no(year.proven));
        let shed = worst.shed.values().fold(0.0, |sum, shed| sum + shed);
        let (generators, demands) = (worst.deviations.generators.join(", "), worst.deviations.demands.join(", "));
        vec![row![
            year.year,
            year.investment,
            year.operating_cost,
            year.operating_cost_bound,
            proven,
            shed,
            generators,
            demands
        ]]
    })
}

fn flows(case: &Case, report: &Report) -> Vec<Vec<Cell>> {
    let plan = report.plan();
    each_year(report, &|year| {
        let rows = case.lines.iter().filter_map(|line| {
            let circuits = Some(line.existing + plan.added(&line.id, year.year)).filter(|circuits| *circuits > 0)?;
            let (flow, limit) =
                (at(&year.worst_case.flows, &line.id), line.capacity.map(|each| each * f64::from(circuits)));
            Some(row![year.year, &*line.id, &*line.from, &*line.to, circuits, flow, limit])
        });
        rows.collect()
    })
}

fn output(case: &Case, report: &Report) -> Vec<Vec<Cell>> {
    each_year(report, &|YearReport { year, worst_case, .. }| {
        let rows = case.generators.iter().map(|unit| {
            let deviates = worst_case.deviations.generators.contains(&unit.id);
            let fall = if deviates { unit.deviation_in(&case.study, *year) } else { 0.0 };
            let capacity = unit.capacity_in(&case.study, *year) - fall;
            row![*year, &*unit.id, &*unit.bus, yes_or_no(deviates), capacity, at(&worst_case.output, &unit.id)]
        });
        rows.collect()
    })
}

fn shed(case: &Case, report: &Report) -> Vec<Vec<Cell>> {
    each_year(report, &|YearReport { year, worst_case, .. }| {
        let rows = case.demands.iter().map(|unit| {
            let deviates = worst_case.deviations.demands.contains(&unit.id);
            let load =
                unit.load_in(&case.study, *year) + if deviates { unit.deviation_in(&case.study, *year) } else { 0.0 };
            row![*year, &*unit.id, &*unit.bus, yes_or_no(deviates), load, at(&worst_case.shed, &unit.id)]
        });
        rows.collect()
    })
}

fn prices(_: &Case, report: &Report) -> Vec<Vec<Cell>> {
    each_year(report, &|YearReport { year, worst_case, .. }| {
        worst_case.prices.iter().map(|(bus, price)| row![*year, &**bus, *price, at(&worst_case.angles, bus)]).collect()
    })
}

fn each_year(report: &Report, rows: &dyn Fn(&YearReport) -> Vec<Vec<Cell>>) -> Vec<Vec<Cell>> {
    report.years.iter().flat_map(rows).collect()
}

fn at(figures: &IndexMap<String, f64>, id: &str) -> Option<f64> {
    figures.get(id).copied()
}

fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}
