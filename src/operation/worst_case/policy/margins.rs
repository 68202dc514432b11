//! The room that a policy's responses need on each column and each limit, whoever deviates.

use std::cell::RefCell;
use std::collections::BTreeMap;

use nalgebra::DMatrix;

use super::rule::Responses;
use crate::milp::{Clock, SolverError};
use crate::operation::network::{Limit, LimitId, Topology};
use crate::operation::{OperatingProblem, UncertaintySet};
use crate::tolerances::{LIMIT, PRIMAL};

/// The margins of one set of responses.
pub struct Margins<'a> {
    set: &'a UncertaintySet,
    /// By unit and bus, how the angle moves when the unit deviates. Empty if no deviation leaves its bus.
    angles: DMatrix<f64>,
    /// By unit and column, how much nearer to its upper bound the column comes.
    duties: Vec<Vec<(usize, f64)>>,
    /// By column, the nominal values from which it keeps within its bounds. They may be the wrong way round.
    pub room: Vec<(f64, f64)>,
    /// By branch, the most that its flow moves either way.
    pub swings: Vec<f64>,
    /// The most that each limited quantity falls and rises, as far as that was asked.
    known: RefCell<BTreeMap<LimitId, [f64; 2]>>,
}

impl<'a> Margins<'a> {
    pub fn new(
        topology: &Topology,
        set: &'a UncertaintySet,
        problem: &OperatingProblem,
        responses: &Responses,
    ) -> Self {
        let (columns, units) = (&problem.columns, &problem.units);
        let leaves_its_bus =
            |unit: usize| responses[unit].iter().any(|&(column, _)| columns[column].bus != units[unit].bus);
        let moving = if set.units().any(leaves_its_bus) { units.len() } else { 0 };
        let mut angles = DMatrix::zeros(moving, problem.loads.len());
        let mut duties = vec![Vec::new(); columns.len()];
        let mut room: Vec<_> = columns.iter().map(|column| (column.lower, column.upper)).collect();
        for unit in set.units() {
            for &(column, change) in &responses[unit] {
                let gained = if units[unit].columns.contains(&column) { columns[column].upper_change } else { 0.0 };
                duties[column].push((unit, change - gained));
                // Only a unit's own columns ever fall.
                room[column].0 -= change.min(0.0);
            }
            if leaves_its_bus(unit) {
                let answers = responses[unit].iter().map(|&(column, change)| (columns[column].bus, change));
                let moved = topology.response(answers.chain([(units[unit].bus, -units[unit].load_change)]));
                angles.row_mut(unit).copy_from_slice(&moved);
            }
        }
        room.iter_mut().zip(&duties).for_each(|(room, duties)| room.1 -= set.greatest_among(duties));
        let mut margins = Self { set, angles, duties, room, swings: Vec::new(), known: RefCell::default() };
        margins.swings = topology.by_branch(|limit| margins.of(limit).into_iter().fold(0.0, f64::max));
        margins
    }

    /// By unit, what its deviation adds to the limited quantity.
    pub fn effects(&self, limit: &Limit) -> Vec<f64> {
        let mut effects = vec![0.0; self.angles.nrows()];
        for term in limit.terms.iter().filter(|term| term.scale != 0.0) {
            let [from, to] = [term.from, term.to].map(|bus| &self.angles.as_slice()[bus * effects.len()..]);
            effects.iter_mut().zip(from.iter().zip(to)).for_each(|(sum, (from, to))| *sum += term.scale * (from - to));
        }
        effects
    }

    /// Each unit that `column` answers, with how much nearer to its upper bound that takes it.
    pub fn duties(&self, column: usize) -> &[(usize, f64)] {
        &self.duties[column]
    }

    /// What `limit` leaves to the nominal dispatch. Its sides may be the wrong way round.
    pub fn narrowed(&self, limit: &Limit) -> Limit {
        let [fall, rise] = self.of(limit);
        Limit { lower: limit.lower + fall, upper: limit.upper - rise, ..*limit }
    }

    /// `problem` with each column within its room, or at the top of it if there is none.
    pub fn narrowed_problem(&self, problem: &OperatingProblem) -> OperatingProblem {
        let mut problem = problem.clone();
        for (column, &(lower, upper)) in problem.columns.iter_mut().zip(&self.room) {
            (column.lower, column.upper) = (lower, upper.max(lower));
        }
        problem
    }

    /// Whether every column keeps within its bounds, from these nominal `values`.
    pub fn hold(&self, values: &[f64]) -> bool {
        values.iter().zip(&self.room).all(|(value, room)| (room.0 - PRIMAL..=room.1 + PRIMAL).contains(value))
    }

    /// For each corridor, the narrowed limit that the nominal `angles` break most.
    pub fn broken_limits(&self, topology: &Topology, angles: &[f64], clock: &Clock) -> Result<Vec<Limit>, SolverError> {
        let mut worst = BTreeMap::new();
        topology.visit_at_risk(angles, &self.swings, clock, &mut |limit| {
            let (key, limit) = (limit.id.intact(), self.narrowed(&limit));
            let excess = limit.excess(angles);
            // The descent takes all the slack that it is given, so this is no more than any dispatch has.
            let is_kept = excess <= LIMIT && limit.lower - limit.upper <= PRIMAL;
            if !is_kept && worst.get(&key).is_none_or(|&(most, _)| excess > most) {
                worst.insert(key, (excess, limit));
            }
        })?;
        Ok(worst.into_values().map(|(_, limit)| limit).collect())
    }

    fn of(&self, limit: &Limit) -> [f64; 2] {
        if self.angles.is_empty() {
            return [0.0; 2];
        }
        *self.known.borrow_mut().entry(limit.id).or_insert_with(|| {
            let effects = self.effects(limit);
            [-1.0, 1.0].map(|sign| self.set.greatest(|unit| sign * effects[unit]))
        })
    }
}
