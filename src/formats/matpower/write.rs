//! One year's network as a MATPOWER case file.

use std::collections::HashMap;

use super::columns;
use crate::case::{Case, Line, Plan};
use crate::formats::text::spelled;

/// What the file cannot hold.
pub const LOSSES: &str = "A MATPOWER file holds one year at its forecast: no growth, deviations, shed costs or budget.";

/// The network of `year` with all that `plan` has built by then, each circuit a branch. Circuits
/// still on offer go to `ne_branch`. The case must be sound; `name` is the file's, without `.m`.
pub fn write(case: &Case, plan: &Plan, year: u32, name: &str) -> String {
    let (study, numbers) = (&case.study, bus_numbers(case));
    let number = |id: &str| numbers.get(id).copied().unwrap_or(0.0);
    let mut loads = HashMap::<&str, f64>::new();
    for unit in &case.demands {
        *loads.entry(&unit.bus).or_default() += unit.load_in(study, year);
    }
    let running: Vec<_> = case.generators.iter().filter(|unit| unit.capacity_in(study, year) > 0.0).collect();
    let mut kinds: HashMap<&str, f64> = running.iter().map(|unit| (unit.bus.as_str(), 2.0)).collect();
    kinds.extend(study.reference_bus.as_ref().or(case.buses.first().map(|bus| &bus.id)).map(|id| (id.as_str(), 3.0)));

    let buses = case.buses.iter().map(|bus| {
        let (kind, load) = (kinds.get(&*bus.id).unwrap_or(&1.0), loads.get(&*bus.id).unwrap_or(&0.0));
        vec![number(&bus.id), *kind, *load, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 230.0, 1.0, 1.1, 0.9]
    });
    let generators = running.iter().map(|unit| {
        let capacity = unit.capacity_in(study, year);
        let mut row = vec![number(&unit.bus), 0.0, 0.0, capacity, -capacity, 1.0, case.base_mva, 1.0, capacity, 0.0];
        // Version 2 has eleven more columns, for capability curves and ramps.
        row.resize(21, 0.0);
        row
    });
    let costs = running.iter().map(|unit| vec![2.0, 0.0, 0.0, 2.0, unit.cost, 0.0]);
    let (mut branches, mut offered) = (Vec::new(), Vec::new());
    for line @ Line { from, to, reactance, shift, .. } in &case.lines {
        let (added, rating) = (plan.added(&line.id, year), line.capacity.unwrap_or(0.0));
        let mut row = vec![
            number(from),
            number(to),
            0.0,
            *reactance,
            0.0,
            rating,
            rating,
            rating,
            0.0,
            *shift,
            1.0,
            -360.0,
            360.0,
        ];
        branches.extend((0..line.existing + added).map(|_| row.clone()));
        row.push(line.cost);
        offered.extend((added..line.candidates).map(|_| row.clone()));
    }

    let mut text = format!("function mpc = {}\n", function_name(name));
    let title = format!("{}, year {year} of {}. Written by Gridwright.", case.name, study.years);
    for remark in
        [title.trim_start_matches(", "), &case.source, LOSSES, "Voltages and reactive power are placeholders."]
    {
        if !remark.is_empty() {
            text += &format!("% {}\n", one_line(remark));
        }
    }
    text += &format!("\nmpc.version = '2';\nmpc.baseMVA = {};\n", spelled(case.base_mva));
    text += &table("bus", "%", columns::BUS, buses.collect());
    text += &table("gen", "%", columns::GEN, generators.collect());
    text += &table("gencost", "%", "model startup shutdown n c1 c0", costs.collect());
    text += &table("branch", "%", columns::BRANCH.trim_end_matches(" construction_cost"), branches);
    if !offered.is_empty() {
        text += &table("ne_branch", "%column_names%", columns::BRANCH, offered);
    }
    if case.buses.iter().any(|bus| !bus.name.is_empty() || spelled(number(&bus.id)) != bus.id) {
        let labels = case.buses.iter().map(|bus| if bus.name.is_empty() { &bus.id } else { &bus.name });
        let rows: Vec<_> = labels.map(|label| format!("\t'{}';\n", one_line(label).replace('\'', "''"))).collect();
        text += &format!("\nmpc.bus_name = {{\n{}}};\n", rows.concat());
    }
    text
}

/// The ids themselves if all are fit to be MATPOWER's numbers, else 1, 2, 3, …
fn bus_numbers(case: &Case) -> HashMap<&str, f64> {
    let ids = case.buses.iter().map(|bus| bus.id.as_str());
    let own = |id: &str| id.parse::<u32>().ok().filter(|number| *number > 0 && number.to_string() == id);
    let are_fit = ids.clone().all(|id| own(id).is_some());
    ids.zip(1..).map(|(id, place)| (id, own(id).filter(|_| are_fit).unwrap_or(place).into())).collect()
}

fn table(name: &str, comment: &str, headings: &str, rows: Vec<Vec<f64>>) -> String {
    let line = |row: Vec<f64>| format!("\t{};\n", row.into_iter().map(spelled).collect::<Vec<_>>().join("\t"));
    let rows: String = rows.into_iter().map(line).collect();
    format!("\n{comment}\t{}\nmpc.{name} = [\n{rows}];\n", headings.replace(' ', "\t"))
}

/// A name that MATLAB accepts for a function.
pub fn function_name(name: &str) -> String {
    let name: String = name.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' }).collect();
    let prefix = if name.starts_with(|first: char| first.is_ascii_alphabetic()) { "" } else { "case" };
    format!("{prefix}{name}").chars().take(63).collect()
}

/// A line break would end a comment, and what follows would be run.
fn one_line(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}'), " ")
}
