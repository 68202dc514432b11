//! The fast dispatch: shift factors instead of angles, and only the limits that would be broken.

use nalgebra::{DMatrix, DVector};

use super::angle_form;
use super::topology::{Limit, Topology};
use crate::case::{Grid, Unit};
use crate::milp::{BoxedLp, Column, SolverError};
use crate::order::SortByNumber;

/// A limit that is exceeded by less than this is kept.
pub(super) const FEASIBLE: f64 = 1e-8;
/// A limit leaves the program after this many dispatches in which it had no price.
const PATIENCE: u32 = 4;
/// The most limits that join the program at once, beyond as many as it already has.
const NEW_LIMITS: usize = 8;

/// The cheapest way to run the grid.
#[derive(Clone, Debug)]
pub struct Dispatch {
    /// Σ cost × supply
    pub cost: f64,
    /// Each unit's output or shed load.
    pub supply: Vec<f64>,
    /// Each bus's angle.
    pub angles: Vec<f64>,
    /// What one more unit of load at each bus costs.
    pub prices: Vec<f64>,
}

/// A limit that is a row of the program.
pub(super) struct Watched {
    limit: Limit,
    pub factors: Vec<f64>,
    price: f64,
    idle_for: u32,
}

/// Dispatches one network again and again, each time starting from the last one's prices.
pub struct Dispatcher<'a> {
    grid: &'a Grid,
    network: Vec<u8>,
    pub(super) topology: Option<Topology>,
    pub(super) watched: Vec<Watched>,
    island_prices: Vec<f64>,
    /// How many dispatches it has solved.
    pub solved: usize,
}

/// A solved program. Its first columns are the supply of `movable`; one for each watched limit follows.
/// Its first rows are the balances of `islands`; one for each watched limit follows.
pub(super) struct Solved {
    pub dispatch: Dispatch,
    pub movable: Vec<usize>,
    pub islands: Vec<usize>,
    pub program: BoxedLp,
    pub basis: Option<Vec<usize>>,
}

impl<'a> Dispatcher<'a> {
    /// A dispatcher for `network`.
    pub fn new(grid: &'a Grid, network: &[u8]) -> Self {
        let topology = Topology::new(grid, network);
        let island_prices = vec![0.0; topology.as_ref().map_or(0, |topology| topology.anchors.len())];
        Self { grid, network: network.to_vec(), topology, watched: Vec::new(), island_prices, solved: 0 }
    }

    /// A dispatcher for a similar `network`, which starts from this one's prices and congested lines.
    pub fn rewired(&self, network: &[u8]) -> Self {
        let mut next = Self::new(self.grid, network);
        let Some(topology) = next.topology.as_ref().filter(|_| next.island_prices.len() == self.island_prices.len())
        else {
            return next;
        };
        next.island_prices.clone_from(&self.island_prices);
        for row in self.watched.iter().filter(|row| row.price != 0.0) {
            let is_alike = |limit: &&Limit| (limit.from, limit.to) == (row.limit.from, row.limit.to);
            let is_new = |limit: &&Limit| next.watched.iter().all(|known| known.limit != **limit);
            if let Some(&limit) = topology.line_limits.iter().filter(is_alike).find(is_new) {
                next.watched.push(Watched { factors: topology.shift_factors(&limit), limit, ..*row });
            }
        }
        next
    }

    pub(super) fn buses(&self) -> usize {
        self.grid.buses
    }

    /// The cheapest dispatch of `units`, or none if it is proven that there is no feasible one.
    pub fn solve(&mut self, units: &[Unit]) -> Result<Option<Dispatch>, SolverError> {
        match self.solve_by_factors(units, false) {
            Some(solved) => Ok(Some(solved.dispatch)),
            // The equations as written have the last word on infeasibility, and on any numerical trouble.
            None => angle_form::dispatch(self.grid, &self.network, units),
        }
    }

    /// The same for a heuristic, which can afford to take any trouble for infeasibility.
    pub fn estimate(&mut self, units: &[Unit]) -> Option<Dispatch> {
        match self.topology {
            Some(_) => self.solve_by_factors(units, false).map(|solved| solved.dispatch),
            None => self.solve(units).ok().flatten(),
        }
    }

    /// None if no feasible dispatch was found.
    pub(super) fn solve_by_factors(&mut self, units: &[Unit], with_basis: bool) -> Option<Solved> {
        self.solved += 1;
        self.watched.retain(|row| row.idle_for < PATIENCE);
        let topology = self.topology.as_ref()?;
        let movable: Vec<usize> = (0..units.len()).filter(|&unit| units[unit].limit > 0.0).collect();
        let mut idle_injections = topology.shift_injections.clone();
        let mut island_loads = vec![0.0; topology.anchors.len()];
        for unit in units {
            idle_injections[unit.bus] -= unit.load;
            island_loads[topology.island[unit.bus]] += unit.load;
        }
        let mut islands: Vec<usize> = movable.iter().map(|&unit| topology.island[units[unit].bus]).collect();
        islands.extend((0..island_loads.len()).filter(|&island| island_loads[island].abs() > FEASIBLE));
        islands.sort_unstable();
        islands.dedup();

        loop {
            let program = self.program(topology, units, &movable, &islands, &island_loads, &idle_injections);
            let guess = islands
                .iter()
                .map(|&island| self.island_prices[island])
                .chain(self.watched.iter().map(|row| row.price));
            let optimum = program.solve(&DVector::from_iterator(program.target.len(), guess)).ok()??;
            let (island_prices, limit_prices) = optimum.duals.as_slice().split_at(islands.len());
            islands.iter().zip(island_prices).for_each(|(&island, &price)| self.island_prices[island] = price);
            self.watched.iter_mut().zip(limit_prices).for_each(|(row, &price)| row.price = price);

            let mut supply = vec![0.0; units.len()];
            let mut injections = idle_injections.clone();
            for (&unit, &value) in movable.iter().zip(&optimum.values) {
                supply[unit] = value.clamp(0.0, units[unit].limit);
                injections[units[unit].bus] += value;
            }
            let mut angles = topology.angles(&injections);
            let broken = broken_limits(topology, &angles, NEW_LIMITS + self.watched.len());
            if broken.is_empty() {
                topology.centre(&mut angles);
                self.watched
                    .iter_mut()
                    .for_each(|row| row.idle_for = if row.price.abs() > 1e-12 { 0 } else { row.idle_for + 1 });
                let cost = units.iter().zip(&supply).map(|(unit, supply)| unit.cost * supply).sum();
                let dispatch = Dispatch { cost, supply, angles, prices: self.prices(topology) };
                let basis = if with_basis { program.basis(&optimum) } else { None };
                return Some(Solved { dispatch, movable, islands, program, basis });
            }
            if broken.iter().any(|limit| self.watched.iter().any(|row| row.limit == *limit)) {
                return None;
            }
            let watch = |limit| Watched { factors: topology.shift_factors(&limit), limit, price: 0.0, idle_for: 0 };
            self.watched.extend(broken.into_iter().map(watch));
        }
    }

    /// Σ supply = Σ load in each island, and factors · injections = a value within each watched limit.
    fn program(
        &self,
        topology: &Topology,
        units: &[Unit],
        movable: &[usize],
        islands: &[usize],
        island_loads: &[f64],
        idle_injections: &[f64],
    ) -> BoxedLp {
        let supply = movable.iter().map(|&unit| Column { cost: units[unit].cost, least: 0.0, most: units[unit].limit });
        let limited = self.watched.iter().map(|row| Column { cost: 0.0, least: row.limit.least, most: row.limit.most });
        let columns: Vec<Column> = supply.chain(limited).collect();

        let mut matrix = DMatrix::zeros(islands.len() + self.watched.len(), columns.len());
        for (column, &unit) in movable.iter().enumerate() {
            let entries = self.entries(topology, islands, units[unit].bus);
            matrix.column_mut(column).iter_mut().zip(entries).for_each(|(entry, value)| *entry = value);
        }
        for row in 0..self.watched.len() {
            matrix[(islands.len() + row, movable.len() + row)] = -1.0;
        }
        let idle_value = |row: &Watched| row.factors.iter().zip(idle_injections).map(|(a, b)| a * b).sum::<f64>();
        let target =
            islands.iter().map(|&island| island_loads[island]).chain(self.watched.iter().map(|row| -idle_value(row)));
        BoxedLp { target: DVector::from_iterator(matrix.nrows(), target), matrix, columns }
    }

    /// What a unit of supply at `bus` adds to each row of the program.
    pub(super) fn entries(&self, topology: &Topology, islands: &[usize], bus: usize) -> impl Iterator<Item = f64> {
        let home = topology.island[bus];
        let balances = islands.iter().map(move |&island| f64::from(island == home));
        balances.chain(self.watched.iter().map(move |row| row.factors[bus]))
    }

    /// λ = the island's price + Σ each limit's price · its shift factor
    fn prices(&self, topology: &Topology) -> Vec<f64> {
        let mut prices: Vec<f64> = topology.island.iter().map(|&island| self.island_prices[island]).collect();
        for row in self.watched.iter().filter(|row| row.price != 0.0) {
            prices.iter_mut().zip(&row.factors).for_each(|(price, factor)| *price += row.price * factor);
        }
        prices
    }
}

/// The limits that `angles` break, worst first.
fn broken_limits(topology: &Topology, angles: &[f64], most: usize) -> Vec<Limit> {
    let limits = topology.line_limits.iter().copied().chain(topology.tightest_angle_limits(angles));
    let mut broken: Vec<Limit> = limits.filter(|limit| limit.excess(angles) > FEASIBLE).collect();
    broken.sort_descending(|limit| limit.excess(angles));
    broken.dedup();
    broken.truncate(most);
    broken
}
