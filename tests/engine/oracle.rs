//! One year solved by trying every deviation. It shares no equation with the engine.

use std::f64::consts::PI;

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::Case;

/// The cost of a year's cheapest dispatch, infinite if there is none. `deviating` counts generators, then demands.
pub fn dispatch(case: &Case, year: u32, added: &[u8], deviating: &[usize]) -> f64 {
    let study = &case.study;
    let bus = |id: &str| case.buses.iter().position(|bus| bus.id == id).unwrap();
    let share = |unit: usize| f64::from(deviating.contains(&unit));
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let mut balances = vec![(Vec::new(), 0.0); case.buses.len()];

    for (index, unit) in case.generators.iter().enumerate() {
        let capacity = unit.capacity_in(study, year) - share(index) * unit.deviation_in(study, year);
        balances[bus(&unit.bus)].0.push((problem.add_var(unit.cost, (0.0, capacity.max(0.0))), 1.0));
    }
    for (index, unit) in case.demands.iter().enumerate() {
        let load = unit.load_in(study, year) + share(case.generators.len() + index) * unit.deviation_in(study, year);
        let shed = problem.add_var(unit.shed_cost, (0.0, unit.max_shed_in(year) * load.max(0.0)));
        balances[bus(&unit.bus)].0.push((shed, 1.0));
        balances[bus(&unit.bus)].1 += load;
    }
    let reference = study.reference_bus.as_deref().map_or(0, bus);
    let angles: Vec<_> = (0..case.buses.len())
        .map(|at| problem.add_var(0.0, if at == reference { (0.0, 0.0) } else { (-PI, PI) }))
        .collect();
    for (line, &added) in case.lines.iter().zip(added) {
        let (from, to, susceptance) = (bus(&line.from), bus(&line.to), case.base_mva / line.reactance);
        for _ in 0..line.existing + u32::from(added) {
            let capacity = line.capacity.unwrap_or(f64::INFINITY);
            let flow = problem.add_var(0.0, (-capacity, capacity));
            let terms = [(angles[from], susceptance), (angles[to], -susceptance), (flow, -1.0)];
            problem.add_constraint(terms, ComparisonOp::Eq, susceptance * line.shift.to_radians());
            balances[from].0.push((flow, -1.0));
            balances[to].0.push((flow, 1.0));
        }
    }
    for (terms, load) in balances {
        problem.add_constraint(terms, ComparisonOp::Eq, load);
    }
    match problem.solve() {
        Err(microlp::Error::Infeasible) => f64::INFINITY,
        solved => study.hours_per_year * solved.unwrap().into_solution().ok().unwrap().objective(),
    }
}

/// The cost of the dearest member of a year's uncertainty set.
pub fn worst_case(case: &Case, year: u32, added: &[u8]) -> f64 {
    let (split, study) = (case.generators.len(), &case.study);
    let units = split + case.demands.len();
    let members = (0..1_u32 << units).filter(|set| {
        (set % (1 << split)).count_ones() <= study.gamma_generation && (set >> split).count_ones() <= study.gamma_demand
    });
    let deviating = |set: u32| (0..units).filter(|unit| set >> unit & 1 == 1).collect::<Vec<_>>();
    members.map(|set| dispatch(case, year, added, &deviating(set))).fold(f64::NEG_INFINITY, f64::max)
}
