//! Participation factors: the share of each unit's deviation that each column makes up for.

use super::gradient::Gradient;
use super::rule::Responses;
use crate::operation::dispatch::Dispatch;
use crate::operation::network::Topology;
use crate::operation::{OperatingProblem, UncertaintySet};
use crate::order::SortByNumber;
use crate::tolerances::ROUND_OFF;

/// The most factors of one condition. Beyond that, only the widest columns answer others' deviations.
const MOST_FACTORS: usize = 1_000_000;
/// A factor is in proportion to its weight less this, where a unit's greatest weight is 1. So most are exactly zero.
const FLOOR: f64 = 0.0025;
/// Step k has the size a / kᵇ.
const STEP: (f64, f64) = (1.5, 0.65);
/// The share of the slopes that the next step keeps.
const MOMENTUM: f64 = 0.6;
/// A column is in merit if the price at its bus is below its cost by at most this share.
const NEAR_MERIT: f64 = 0.01;

/// The factors of one condition.
pub struct Participation {
    /// By unit.
    responders: Vec<Vec<Responder>>,
    steps: u32,
}

#[derive(Clone, Copy)]
struct Responder {
    column: usize,
    weight: f64,
    /// The moving average of the subgradient.
    slope: f64,
}

impl Participation {
    /// Each unit answers for itself: a generator runs no higher than it can after its deviation, and new load is shed.
    pub fn own(set: &UncertaintySet, problem: &OperatingProblem) -> Self {
        Self::in_proportion(set, problem, |unit| {
            let share = |index: usize| problem.columns[index].upper_change.abs().max(problem.units[unit].load_change);
            problem.units[unit].columns.clone().map(|index| (index, share(index))).collect()
        })
    }

    /// A unit answers for what it does not use anyway. The rest goes to the columns that are in merit in the `worst`
    /// dispatch, by their headroom in the `nominal` one.
    pub fn by_headroom(
        topology: &Topology,
        set: &UncertaintySet,
        problem: &OperatingProblem,
        nominal: &Dispatch,
        worst: &Dispatch,
    ) -> Self {
        let columns = &problem.columns;
        let range = |&index: &usize| columns[index].upper + columns[index].upper_change.max(0.0) - columns[index].lower;
        let mut flexible: Vec<usize> =
            (0..columns.len()).filter(|index| columns[*index].source.is_none() && range(index) > 0.0).collect();
        flexible.sort_descending(range);
        flexible.truncate(MOST_FACTORS / set.units().count().max(1));
        let headroom = |index: usize| (columns[index].upper - nominal.values[index]).max(0.0);
        let in_merit = |index: usize| {
            f64::from(worst.prices[columns[index].bus] >= columns[index].cost - NEAR_MERIT * columns[index].cost.abs())
        };
        Self::in_proportion(set, problem, |unit| {
            let own = &problem.units[unit];
            let kept = |index: usize| match columns[index].upper_change {
                fall if fall <= 0.0 => headroom(index).min(-fall),
                rise => rise * in_merit(index),
            };
            let others = flexible.iter().copied().filter(|index| {
                !own.columns.contains(index) && topology.island[columns[*index].bus] == topology.island[own.bus]
            });
            let rest = (problem.swing(unit) - own.columns.clone().map(kept).sum::<f64>()).max(0.0);
            let total: f64 = others.clone().map(|index| in_merit(index) * headroom(index)).sum();
            let shared =
                |index: usize| if total > 0.0 { rest * in_merit(index) * headroom(index) / total } else { 0.0 };
            own.columns
                .clone()
                .map(|index| (index, kept(index)))
                .chain(others.map(|index| (index, shared(index))))
                .collect()
        })
    }

    /// `shares` gives a unit's columns, each with its share. If all are zero, the first takes everything.
    fn in_proportion(
        set: &UncertaintySet,
        problem: &OperatingProblem,
        shares: impl Fn(usize) -> Vec<(usize, f64)>,
    ) -> Self {
        let mut responders = vec![Vec::new(); problem.units.len()];
        for unit in set.units().filter(|&unit| problem.swing(unit) > 0.0) {
            let mut shares = shares(unit);
            shares[0].1 = shares[0].1.max(f64::MIN_POSITIVE);
            let most = shares.iter().map(|&(_, share)| share).fold(0.0, f64::max);
            let responder = |(column, share): (usize, f64)| Responder {
                column,
                weight: FLOOR + (1.0 - FLOOR) * (share / most),
                slope: 0.0,
            };
            responders[unit] = shares.into_iter().map(responder).collect();
        }
        Self { responders, steps: 0 }
    }

    /// A unit's own columns fall with their bounds, and then the responders make up for its swing.
    pub fn responses(&self, problem: &OperatingProblem) -> Responses {
        let each = self.responders.iter().enumerate().map(|(unit, responders)| {
            let scale = problem.swing(unit) / responders.iter().map(|each| each.weight - FLOOR).sum::<f64>();
            let changes = responders.iter().filter_map(|&Responder { column, weight, .. }| {
                let is_own = problem.units[unit].columns.contains(&column);
                let fall = if is_own { problem.columns[column].upper_change.min(0.0) } else { 0.0 };
                (is_own || weight > FLOOR).then_some((column, fall + scale * (weight - FLOOR)))
            });
            changes.collect()
        });
        each.collect()
    }

    /// weight ← weight · exp(−step · its slope above the unit's mean), where the steepest either way counts as 1.
    pub fn descend(&mut self, gradient: &Gradient) {
        self.steps += 1;
        let step = STEP.0 / f64::from(self.steps).powf(STEP.1);
        for (unit, responders) in self.responders.iter_mut().enumerate().filter(|(_, all)| all.len() > 1) {
            let slopes = gradient.of(unit);
            let (mut weighted, mut total, mut least) = (0.0, 0.0, f64::INFINITY);
            for Responder { column, weight, slope } in responders.iter_mut() {
                *slope = MOMENTUM * *slope + slopes[*column];
                weighted += (*weight - FLOOR) * *slope;
                total += *weight - FLOOR;
                least = least.min(*slope);
            }
            let (mean, mut most) = (weighted / total, 0.0_f64);
            let scale = (mean - least).max(ROUND_OFF * mean.abs()).max(f64::MIN_POSITIVE);
            for Responder { weight, slope, .. } in
                responders.iter_mut().filter(|each| each.weight > FLOOR || each.slope < mean)
            {
                *weight *= (-step * ((*slope - mean) / scale).clamp(-1.0, 1.0)).exp();
                most = most.max(*weight);
            }
            for Responder { weight, .. } in responders.iter_mut() {
                *weight = if *weight > FLOOR { (*weight / most).max(FLOOR) } else { FLOOR };
            }
        }
    }
}
