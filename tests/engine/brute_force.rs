//! The optimum found by trying every plan.

use std::collections::HashMap;

use super::{Case, oracle};

/// The least total cost of any allowed plan; infinite if there is none.
pub fn optimum(case: &Case) -> f64 {
    BruteForce { case, worst: HashMap::new() }.rest(1, &vec![0; case.lines.len()], 0.0)
}

struct BruteForce<'a> {
    case: &'a Case,
    worst: HashMap<(u32, Vec<u8>), f64>,
}

impl BruteForce<'_> {
    /// The least cost of the years from `year` on, with `built` in service and `spent` of the budget gone.
    fn rest(&mut self, year: u32, built: &[u8], spent: f64) -> f64 {
        let (case, mut best) = (self.case, f64::INFINITY);
        if year > case.study.years {
            return 0.0;
        }
        let discount = (1.0 + case.study.discount_rate).powi(1 - year as i32);
        for network in networks_containing(case, built) {
            let investment = discount * investment(case, built, &network);
            if case.study.budget.is_none_or(|budget| spent + investment <= budget + 1e-3) {
                let key = (year, network.clone());
                let operation = *self.worst.entry(key).or_insert_with(|| oracle::worst_case(case, year, &network));
                best = best.min(investment + discount * operation + self.rest(year + 1, &network, spent + investment));
            }
        }
        best
    }
}

/// The undiscounted cost of what `network` adds to `before`.
pub fn investment(case: &Case, before: &[u8], network: &[u8]) -> f64 {
    let lines = case.lines.iter().zip(network.iter().zip(before));
    lines.map(|(line, (now, before))| line.cost * f64::from(now - before)).sum()
}

pub fn networks_containing(case: &Case, built: &[u8]) -> Vec<Vec<u8>> {
    case.lines.iter().zip(built).fold(vec![Vec::new()], |starts, (line, &least)| {
        let longer = |start: Vec<u8>| (least..=line.candidates as u8).map(move |added| [&start[..], &[added]].concat());
        starts.into_iter().flat_map(longer).collect()
    })
}
