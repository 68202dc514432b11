//! Proves the worst case by accounting for every member of the uncertainty set.
//!
//! Members form a tree, each adding one unit to its parent. Most are priced by a region that is
//! already known, and whole branches are dismissed by a bound, so few need a dispatch of their own.

use std::rc::Rc;

use super::dispatch::FEASIBLE;
use super::region::{Affine, Region};
use super::uncertainty::largest_sum;
use super::{Dispatcher, Worst};
use crate::case::{Scenario, Year};
use crate::milp::{Clock, SolverError};
use crate::order::SortByNumber;

/// Work is counted, not timed, so that every machine reaches the same verdict. One unit is about an addition.
const WORK: f64 = 6e9;
/// The most members for which all of that work is tried.
const HOPEFUL_MEMBERS: f64 = 3e7;
/// The work tried on a larger set, where only bounds near the root can succeed.
const TOKEN_WORK: f64 = 2e7;
/// The most numbers that the known regions may hold.
const REGION_MEMORY: usize = 4_000_000;

impl Year {
    /// Whether the set is small enough for a proof to be likely.
    fn is_provable(&self) -> bool {
        self.members() <= HOPEFUL_MEMBERS
    }
}

/// The worst member, starting from the one `found`, and whether it is proven that none is worse.
pub fn prove(
    dispatcher: &mut Dispatcher,
    year: &Year,
    found: Worst,
    clock: &Clock,
) -> Result<(Worst, bool), SolverError> {
    let [generators, demands] = year.groups.each_ref().map(|group| {
        let mut members = group.members.clone();
        members.sort_descending(|&unit| year.units[unit].swing());
        members
    });
    let work_left = if year.is_provable() { WORK } else { TOKEN_WORK };
    let mut proof =
        Proof { dispatcher, year, clock, worst: found, regions: Vec::new(), work_left, chosen: Vec::new(), visits: 0 };
    let root =
        Branch { generators: &generators, demands: &demands, left: year.groups.each_ref().map(|group| group.gamma) };
    let complete = proof.search(root)?;
    proof.worst.scenario.sort_unstable();
    let proven = complete || proof.worst.cost.is_none();
    Ok((proof.worst, proven))
}

/// The units that may still join the chosen ones, and how many of each kind.
#[derive(Clone, Copy)]
struct Branch<'a> {
    generators: &'a [usize],
    demands: &'a [usize],
    left: [usize; 2],
}

impl Branch<'_> {
    /// No member of this branch takes `function` higher.
    fn ceiling(&self, function: &Affine, chosen: &[usize]) -> f64 {
        let rise = |units: &[usize], count| largest_sum(units.iter().map(|&unit| function.effects[unit]), count);
        function.at(chosen) + rise(self.generators, self.left[0]) + rise(self.demands, self.left[1])
    }

    /// The ways to add one unit. Less capacity never costs less, so the generators' budget is used up first.
    fn children(self) -> impl Iterator<Item = (usize, Self)> {
        let [generators_left, demands_left] = self.left;
        let count = match self.left {
            [0, 0] => 0,
            [0, _] => self.demands.len(),
            _ => self.generators.len() + 1 - generators_left,
        };
        (0..count).map(move |at| match generators_left {
            0 => (self.demands[at], Self { demands: &self.demands[at + 1..], left: [0, demands_left - 1], ..self }),
            _ => {
                let left = [generators_left - 1, demands_left];
                (self.generators[at], Self { generators: &self.generators[at + 1..], left, ..self })
            }
        })
    }
}

struct Proof<'a, 'grid> {
    dispatcher: &'a mut Dispatcher<'grid>,
    year: &'a Year,
    clock: &'a Clock,
    worst: Worst,
    /// Most recently used first.
    regions: Vec<Rc<Region>>,
    work_left: f64,
    chosen: Scenario,
    visits: u64,
}

impl Proof<'_, '_> {
    /// Whether every member was accounted for. The stack is explicit, as Γ may be in the thousands.
    fn search(&mut self, root: Branch) -> Result<bool, SolverError> {
        let mut stack = Vec::new();
        stack.extend(self.visit(root, None)?.map(|region| (root.children(), region)));
        while let Some((children, region)) = stack.last_mut() {
            self.visits += 1;
            if self.worst.cost.is_none()
                || self.work_left < 0.0
                || self.visits.is_multiple_of(256) && self.clock.is_up()
            {
                return Ok(false);
            }
            let Some((unit, branch)) = children.next() else {
                stack.pop();
                self.chosen.pop();
                continue;
            };
            self.chosen.push(unit);
            match self.visit(branch, region.clone())? {
                Some(region) => stack.push((branch.children(), region)),
                None => drop(self.chosen.pop()),
            }
        }
        Ok(true)
    }

    /// Prices the chosen member. If `branch` must still be searched, gives the region to try first there.
    fn visit(&mut self, branch: Branch, parent: Option<Rc<Region>>) -> Result<Option<Option<Rc<Region>>>, SolverError> {
        if branch.left[0] > 0 && branch.left[0] == branch.generators.len() {
            return Ok(Some(parent));
        }
        let (cost, region) = self.price(parent)?;
        if self.worst.is_exceeded_by(cost.unwrap_or(f64::INFINITY)) {
            self.worst = Worst { scenario: self.chosen.clone(), cost };
        }
        let is_leaf = branch.left[0] == 0 && (branch.left[1] == 0 || branch.demands.is_empty());
        let is_settled = is_leaf
            || cost.is_some_and(|cost| self.shedding_suffices(branch, cost))
            || region.as_ref().is_some_and(|region| self.region_suffices(branch, region));
        Ok((!is_settled).then_some(region))
    }

    /// Any further load could be shed on the spot; is even that no worse than the worst known?
    fn shedding_suffices(&mut self, branch: Branch, cost: f64) -> bool {
        let shedding = branch.demands.iter().map(|&unit| &self.year.units[unit]).map(|unit| {
            if unit.limit_change >= unit.load_change * (1.0 - 1e-12) {
                unit.cost * unit.load_change
            } else {
                f64::INFINITY
            }
        });
        self.work_left -= 4.0 * branch.demands.len() as f64;
        branch.left[0] == 0 && !self.worst.is_exceeded_by(cost + largest_sum(shedding, branch.left[1]))
    }

    /// Is the region's dispatch feasible on the whole branch, and nowhere worse than the worst known?
    fn region_suffices(&mut self, branch: Branch, region: &Region) -> bool {
        let size = self.chosen.len() + 4 * (branch.generators.len() + branch.demands.len());
        self.work_left -= (size * (1 + region.excesses.len())) as f64;
        !self.worst.is_exceeded_by(branch.ceiling(&region.cost, &self.chosen))
            && region.excesses.iter().all(|excess| branch.ceiling(excess, &self.chosen) <= FEASIBLE)
    }

    /// The chosen member's cost, and the region that holds it.
    fn price(&mut self, parent: Option<Rc<Region>>) -> Result<(Option<f64>, Option<Rc<Region>>), SolverError> {
        let chosen = &self.chosen;
        let look = (20 + 4 * chosen.len()) as f64;
        self.work_left -= 4.0 * look;
        // A region only vouches for members that are no worse; a new worst is dispatched afresh.
        let clears =
            |region: &Rc<Region>| region.contains(chosen) && !self.worst.is_exceeded_by(region.cost.at(chosen));
        if let Some(region) = parent.filter(clears) {
            return Ok((Some(region.cost.at(chosen)), Some(region)));
        }
        let found = self.regions.iter().position(clears);
        self.work_left -= look * found.unwrap_or(self.regions.len()) as f64;
        if let Some(at) = found {
            self.regions[..=at].rotate_right(1);
            return Ok((Some(self.regions[0].cost.at(chosen)), Some(self.regions[0].clone())));
        }

        let units = self.year.under(chosen);
        self.work_left -= 1e5 + 40.0 * (units.len() * (units.len() + self.dispatcher.buses())) as f64;
        let Some(solved) = self.dispatcher.solve_by_factors(&units, self.year.members() > 1.0) else {
            return Ok((self.dispatcher.solve(&units)?.map(|dispatch| dispatch.cost), None));
        };
        let region = Region::around(self.dispatcher, self.year, chosen, &solved).map(Rc::new);
        if let Some(region) = &region {
            self.regions.insert(0, region.clone());
            self.regions.truncate(1 + REGION_MEMORY / (units.len() * (1 + region.excesses.len())));
        }
        Ok((Some(solved.dispatch.cost), region))
    }
}
