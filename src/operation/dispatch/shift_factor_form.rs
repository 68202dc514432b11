//! The operating problem with shift factors instead of angles, and only the limits that would be broken.
//!
//! Its rows are each island's balance, then factors · injections = slack for each monitored limit.
//! Its columns are those of the problem that are not fixed, then the slacks.

use std::collections::BTreeMap;
use std::rc::Rc;

use nalgebra::{DMatrix, DVector, Dyn, LU};

use super::warm_start::{Monitored, Vertex, WarmStart};
use super::{Dispatch, Limits};
use crate::milp::{BoxedLp, BoxedVariable, Clock, Optimum, SolverError};
use crate::operation::OperatingProblem;
use crate::operation::network::{Limit, Topology};
use crate::order::SortByNumber;
use crate::tolerances::{LIMIT, ROUND_OFF, ROW_RESIDUAL};

/// The most limits that join the program at once, beyond as many as it already has.
const NEW_LIMITS: usize = 8;

/// An optimal basis, which answers small changes of the loads and bounds with the same prices.
pub struct Basis {
    /// The basic columns of the problem.
    pub columns: Vec<usize>,
    factors: LU<f64, Dyn, Dyn>,
    places: Vec<usize>,
    islands: Vec<usize>,
    rows: Vec<Rc<[f64]>>,
}

impl Basis {
    /// How each basic column changes to serve one more unit at `bus`; none if no column can.
    pub fn serve(&self, topology: &Topology, bus: usize) -> Option<Vec<f64>> {
        let home = topology.island[bus];
        let balances = self.islands.iter().map(|&island| f64::from(island == home));
        let entries = balances.chain(self.rows.iter().map(|factors| factors[bus]));
        let changes = self.factors.solve(&DVector::from_iterator(self.islands.len() + self.rows.len(), entries))?;
        self.islands.contains(&home).then(|| self.places.iter().map(|&place| changes[place]).collect())
    }
}

/// One dispatch in this form.
pub struct ShiftFactorForm<'a> {
    pub topology: &'a Topology,
    pub problem: &'a OperatingProblem,
    pub limits: Limits<'a>,
    pub clock: &'a Clock,
}

/// The parts of the program that no limit changes.
struct Layout {
    /// The columns that are not fixed.
    free: Vec<usize>,
    /// The value of each fixed column, and zero for the others.
    fixed_values: Vec<f64>,
    /// The injections of the loads, the fixed columns and the phase shifts.
    fixed_injections: Vec<f64>,
    /// The islands that have a row, each with what its free columns must inject.
    islands: Vec<(usize, f64)>,
}

impl Layout {
    /// The optimum of `program`, if a recent basis gives it. That one then counts as the latest.
    fn known_optimum(&self, program: &BoxedLp, start: &mut WarmStart) -> Option<Optimum> {
        let first_slack = program.columns.len() - program.slacks;
        let (at, optimum) = start.vertices.iter().enumerate().find_map(|(at, vertex)| {
            let own = vertex.columns.iter().filter_map(|column| self.free.binary_search(column).ok());
            let loose = start.monitored.iter().enumerate().filter(|(_, row)| !vertex.binding.contains(&row.limit.id));
            Some((at, program.optimum_at(&own.chain(loose.map(|(row, _)| first_slack + row)).collect::<Vec<_>>())?))
        })?;
        start.vertices[..=at].rotate_right(1);
        Some(optimum)
    }

    fn vertex(&self, program: &BoxedLp, basis: &[usize], monitored: &[Monitored]) -> Vertex {
        let slacks = monitored.iter().zip(program.columns.len() - program.slacks..);
        Vertex {
            columns: basis.iter().filter_map(|&column| self.free.get(column).copied()).collect(),
            binding: slacks.filter(|(_, slack)| !basis.contains(slack)).map(|(row, _)| row.limit.id).collect(),
        }
    }
}

impl ShiftFactorForm<'_> {
    /// The optimum, with its basis if that is wanted and sound; none if it is proven that there is no dispatch.
    pub fn solve(
        &self,
        start: &mut WarmStart,
        wants_basis: bool,
    ) -> Result<Option<(Dispatch, Option<Basis>)>, SolverError> {
        start.prepare(self.topology);
        let (layout, columns) = (self.layout(), &self.problem.columns);
        loop {
            let program = self.program(&layout, &start.monitored);
            let known = layout.known_optimum(&program, start);
            let (is_known, island_prices) =
                (known.is_some(), layout.islands.iter().map(|row| start.island_prices[row.0]));
            let guess = DVector::from_iterator(
                program.target.len(),
                island_prices.chain(start.monitored.iter().map(|row| row.price)),
            );
            let Some(optimum) = (if is_known { known } else { program.solve(&guess, self.clock)? }) else {
                let is_proven = program.stays_infeasible(10.0 * LIMIT, self.clock)?;
                return if is_proven {
                    Ok(None)
                } else {
                    Err(SolverError::numerical("a dispatch is barely infeasible"))
                };
            };
            let (island_prices, limit_prices) = optimum.duals.as_slice().split_at(layout.islands.len());
            layout.islands.iter().zip(island_prices).for_each(|(row, &price)| start.island_prices[row.0] = price);
            start.monitored.iter_mut().zip(limit_prices).for_each(|(row, &price)| row.price = price);

            let mut values = layout.fixed_values.clone();
            for (&index, &value) in layout.free.iter().zip(&optimum.values) {
                let (lower, upper) = (columns[index].lower, columns[index].upper);
                // At a high price, even rounding would show in the cost.
                values[index] = if value < lower + ROUND_OFF { lower } else { value.min(upper) };
            }
            let mut angles = self.topology.angles(&self.problem.injections(&values));
            let broken = self.broken_limits(&angles, &start.monitored)?;
            if broken.is_empty() {
                self.topology.centre(&mut angles);
                let basis = (wants_basis || !is_known).then(|| program.basis(&optimum)).flatten();
                if let Some(basis) = basis.as_ref().filter(|_| !is_known) {
                    start.remember(layout.vertex(&program, basis, &start.monitored));
                }
                let basis = basis.filter(|basis| wants_basis && !basis.is_empty());
                let basis = basis.map(|basis| Self::basis(&program, &basis, &layout, &start.monitored));
                return Ok(Some((self.dispatch(values, angles, start), basis)));
            }
            start.monitored.extend(broken.into_iter().map(|limit| Monitored {
                factors: self.topology.shift_factors(&limit).into(),
                limit,
                price: 0.0,
                idle_for: 0,
            }));
        }
    }

    fn layout(&self) -> Layout {
        let (columns, island) = (&self.problem.columns, &self.topology.island);
        let free: Vec<usize> = (0..columns.len()).filter(|&index| !columns[index].is_fixed()).collect();
        let fixed_values: Vec<f64> =
            columns.iter().map(|column| if column.is_fixed() { column.lower } else { 0.0 }).collect();
        let mut fixed_injections = self.problem.injections(&fixed_values);
        let mut lacking = vec![0.0; self.topology.anchors.len()];
        for (bus, injection) in fixed_injections.iter_mut().enumerate() {
            lacking[island[bus]] -= *injection;
            *injection += self.topology.shift_injections[bus];
        }
        let mut has_row: Vec<bool> = lacking.iter().map(|lacking| lacking.abs() > LIMIT).collect();
        free.iter().flat_map(|&index| columns[index].injections()).for_each(|(bus, _)| has_row[island[bus]] = true);
        let islands = lacking.into_iter().enumerate().filter(|&(island, _)| has_row[island]).collect();
        Layout { free, fixed_values, fixed_injections, islands }
    }

    fn program(&self, layout: &Layout, monitored: &[Monitored]) -> BoxedLp {
        let (free, balances) = (layout.free.iter().map(|&index| &self.problem.columns[index]), layout.islands.len());
        let mut matrix = DMatrix::zeros(balances + monitored.len(), layout.free.len() + monitored.len());
        for (column, mut entries) in free.clone().zip(matrix.column_iter_mut()) {
            for (bus, sign) in column.injections() {
                entries[layout.islands.partition_point(|row| row.0 < self.topology.island[bus])] += sign;
            }
            for (index, row) in monitored.iter().enumerate() {
                entries[balances + index] = column.weighted(&row.factors);
            }
        }
        let mut columns: Vec<BoxedVariable> = (free.clone())
            .map(|column| BoxedVariable { cost: column.cost, lower: column.lower, upper: column.upper })
            .collect();
        let mut target: Vec<f64> = layout.islands.iter().map(|&(_, lacking)| lacking).collect();
        for (index, row) in monitored.iter().enumerate() {
            matrix[(balances + index, layout.free.len() + index)] = -1.0;
            let fixed: f64 = row.factors.iter().zip(&layout.fixed_injections).map(|(a, b)| a * b).sum();
            let Limit { mut lower, mut upper, .. } = self.limits.imposed(row.limit);
            if (upper - lower).is_infinite() {
                // A side without a limit gets one that no dispatch can reach.
                let moved =
                    free.clone().map(|column| column.weighted(&row.factors).abs() * column.upper.max(-column.lower));
                let reach = 1.0 + fixed.abs() + moved.sum::<f64>();
                (lower, upper) = (lower.max(-reach.max(-upper)), upper.min(reach.max(lower)));
            }
            columns.push(BoxedVariable { cost: 0.0, lower, upper });
            target.push(-fixed);
        }
        let program = BoxedLp { columns, slacks: monitored.len(), matrix, target: DVector::from_vec(target) };
        match self.limits.penalty() {
            Some(penalty) => program.elastic(penalty),
            None => program,
        }
    }

    /// The limits that must become rows, worst first. A corridor's limits are much alike, so only its worst joins.
    fn broken_limits(&self, angles: &[f64], monitored: &[Monitored]) -> Result<Vec<Limit>, SolverError> {
        let (mut worst, mut residual) = (BTreeMap::new(), 0.0_f64);
        self.limits.visit(self.topology, angles, self.clock, &mut |limit| {
            let key = limit.id.intact();
            match self.limits.excess(limit, angles, worst.get(&key).map_or(LIMIT, |&(excess, _)| excess)) {
                Some(excess) if monitored.iter().any(|row| row.limit.id == limit.id) => residual = residual.max(excess),
                Some(excess) => drop(worst.insert(key, (excess, limit))),
                None => {}
            }
        })?;
        if residual > ROW_RESIDUAL && !self.limits.are_narrowed() {
            return Err(SolverError::numerical("a dispatch breaks a limit that it was given"));
        }
        let mut broken: Vec<(f64, Limit)> = worst.into_values().collect();
        broken.sort_descending(|&(excess, _)| excess);
        Ok(broken.into_iter().take(NEW_LIMITS + monitored.len()).map(|(_, limit)| limit).collect())
    }

    /// λ = the island's price + Σ each limit's price · its shift factor
    fn dispatch(&self, values: Vec<f64>, angles: Vec<f64>, start: &mut WarmStart) -> Dispatch {
        let mut prices: Vec<f64> = self.topology.island.iter().map(|&island| start.island_prices[island]).collect();
        let mut binding = Vec::new();
        for row in &mut start.monitored {
            row.idle_for += 1;
            if row.price.abs() > ROUND_OFF {
                row.idle_for = 0;
                prices.iter_mut().zip(row.factors.iter()).for_each(|(price, factor)| *price += row.price * factor);
                binding.push((row.limit.id, row.price));
            }
        }
        let cost = self.problem.columns.iter().zip(&values).map(|(column, value)| column.cost * value).sum();
        Dispatch { cost, values, angles, prices, binding }
    }

    fn basis(program: &BoxedLp, basis: &[usize], layout: &Layout, monitored: &[Monitored]) -> Basis {
        let own = basis.iter().enumerate().filter_map(|(place, &column)| Some((place, *layout.free.get(column)?)));
        let (places, columns) = own.unzip();
        Basis {
            columns,
            places,
            factors: program.matrix.select_columns(basis).lu(),
            islands: layout.islands.iter().map(|&(island, _)| island).collect(),
            rows: monitored.iter().map(|row| row.factors.clone()).collect(),
        }
    }
}
