//! Finds a bad member of the uncertainty set by ascent: dispatch, take the best reply to the
//! prices, and repeat until the cost stops rising. The cost is convex in the deviations, so a
//! reply never lowers it; but the top reached is only local, hence the many starts.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::{Dispatch, Dispatcher};
use crate::case::{Scenario, Year};
use crate::milp::{Clock, SolverError};
use crate::order::SortByNumber;

/// A cost must rise by this fraction to count as higher.
pub(super) const HIGHER: f64 = 1e-11;
/// The most lines whose congestion a thorough search starts from.
const TILTED_LINES: usize = 300;
/// How many units on each side of the last place in a ranking are tried in exchange.
const EXCHANGED: usize = 3;

/// The dearest member found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Worst {
    /// Who deviates.
    pub scenario: Scenario,
    /// Its cost; none if it has no feasible dispatch.
    pub cost: Option<f64>,
}

impl Worst {
    /// Its cost, infinite if it has no feasible dispatch.
    pub fn value(&self) -> f64 {
        self.cost.unwrap_or(f64::INFINITY)
    }

    pub(super) fn is_exceeded_by(&self, cost: f64) -> bool {
        self.cost.is_some_and(|known| cost > known + HIGHER * known.abs())
    }
}

/// How many starts are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Effort {
    /// The known scenarios and a few price levels.
    Quick,
    /// Also many price levels, each line in each direction, and exchanges near the top.
    Thorough,
}

/// A search of one year on one network.
pub struct Ascent<'a, 'grid> {
    dispatcher: &'a mut Dispatcher<'grid>,
    year: &'a Year,
    seen: HashSet<Scenario>,
    worst: Option<(Worst, Option<Dispatch>)>,
}

impl<'a, 'grid> Ascent<'a, 'grid> {
    /// Searches from `known` scenarios and from the starts that `effort` allows. At least one
    /// member is dispatched, however late it is.
    pub fn search(
        dispatcher: &'a mut Dispatcher<'grid>,
        year: &'a Year,
        known: &[Scenario],
        effort: Effort,
        clock: &Clock,
    ) -> Result<Worst, SolverError> {
        let buses = dispatcher.buses();
        let mut ascent = Self { dispatcher, year, seen: HashSet::new(), worst: None };
        let levels = price_levels(year, if effort == Effort::Quick { 3 } else { 24 });
        let uniform = levels.iter().map(|&level| year.best_reply(&vec![level; buses]));
        ascent.climb_all(known.iter().cloned().chain(uniform), clock)?;
        if effort == Effort::Thorough && year.members() > 1.0 {
            ascent.climb_all(ascent.tilted_starts(&levels, clock).into_iter(), clock)?;
            while ascent.climb_all(ascent.exchanges().into_iter(), clock)? {}
        }
        ascent.worst.map(|(worst, _)| worst).ok_or_else(|| SolverError("no scenario was dispatched".into()))
    }

    /// Whether a dearer member was found.
    fn climb_all(&mut self, starts: impl Iterator<Item = Scenario>, clock: &Clock) -> Result<bool, SolverError> {
        let mut rose = false;
        for mut scenario in starts {
            while self.worst.as_ref().is_none_or(|(worst, _)| worst.cost.is_some() && !clock.is_up())
                && self.seen.insert(scenario.clone())
            {
                let dispatch = self.dispatcher.solve(&self.year.under(&scenario))?;
                let reply = dispatch.as_ref().map(|dispatch| self.year.best_reply(&dispatch.prices));
                let found = Worst { scenario, cost: dispatch.as_ref().map(|dispatch| dispatch.cost) };
                if self.worst.as_ref().is_none_or(|(worst, _)| worst.is_exceeded_by(found.value())) {
                    self.worst = Some((found, dispatch));
                    rose = true;
                }
                let Some(reply) = reply else { break };
                scenario = reply;
            }
        }
        Ok(rose)
    }

    /// Replies to the prices that would arise if one line were congested, for each line and direction.
    fn tilted_starts(&self, levels: &[f64], clock: &Clock) -> Vec<Scenario> {
        let (Some(topology), Some((_, Some(dispatch)))) = (&self.dispatcher.topology, &self.worst) else {
            return Vec::new();
        };
        let (cheapest, dearest) = (levels[0], levels[levels.len() - 1]);
        let mut limits = topology.line_limits.clone();
        limits.sort_descending(|limit| limit.excess(&dispatch.angles));
        limits.truncate(TILTED_LINES);
        limits.extend(topology.tightest_angle_limits(&dispatch.angles).into_iter().take(2));

        let mut starts = Vec::new();
        for limit in limits.iter().take_while(|_| !clock.is_up()) {
            let factors = topology.shift_factors(limit);
            let mut sorted = factors.clone();
            sorted.sort_ascending(|&factor| factor);
            let (least, middle, most) = (sorted[0], sorted[sorted.len() / 2], sorted[sorted.len() - 1]);
            if most - least <= 0.0 {
                continue;
            }
            // Prices run from the cheapest supply on one side of the line to the dearest on the other…
            for (low, high) in [(least, most), (most, least)] {
                let tilted =
                    factors.iter().map(|factor| cheapest + (dearest - cheapest) * (factor - low) / (high - low));
                starts.push(self.year.best_reply(&tilted.collect::<Vec<f64>>()));
            }
            // … or the line's congestion comes on top of the worst prices known.
            for slope in [1.0, -1.0].map(|sign| sign * (dearest - cheapest) / (most - least)) {
                let tilted =
                    dispatch.prices.iter().zip(&factors).map(|(price, factor)| price + slope * (factor - middle));
                starts.push(self.year.best_reply(&tilted.collect::<Vec<f64>>()));
            }
        }
        starts
    }

    /// The worst member with one of its least harmful units exchanged for one of the most harmful others.
    fn exchanges(&self) -> Vec<Scenario> {
        let Some((worst, Some(dispatch))) = &self.worst else { return Vec::new() };
        let harm = |&unit: &usize| self.year.units[unit].harm(dispatch.prices[self.year.units[unit].bus]);
        let mut exchanges = Vec::new();
        for group in &self.year.groups {
            let mut ranked = group.members.clone();
            ranked.sort_descending(harm);
            let (inside, outside): (Vec<usize>, Vec<usize>) =
                ranked.into_iter().partition(|unit| worst.scenario.contains(unit));
            for leaving in inside.iter().rev().take(EXCHANGED) {
                for &joining in outside.iter().take(EXCHANGED) {
                    let mut scenario: Scenario =
                        worst.scenario.iter().map(|unit| if unit == leaving { joining } else { *unit }).collect();
                    scenario.sort_unstable();
                    exchanges.push(scenario);
                }
            }
        }
        exchanges
    }
}

/// Up to `count` prices spread over the units' costs, in ascending order, and one above them all.
fn price_levels(year: &Year, count: usize) -> Vec<f64> {
    let mut costs: Vec<f64> = year.units.iter().map(|unit| unit.cost).collect();
    costs.sort_ascending(|&cost| cost);
    costs.dedup();
    let above = costs.last().map_or(1.0, |dearest| dearest + 0.1 * dearest.abs().max(1.0));
    costs.iter().copied().step_by(costs.len().div_ceil(count).max(1)).chain([above]).collect()
}
