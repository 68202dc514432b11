//! How a policy's worst cost changes when a column answers more of a unit's deviation.
//!
//! That takes room from the dispatch, at its shadow prices, wherever the unit is among the Γ that need most.

use super::margins::Margins;
use super::rule::{Responses, response_costs};
use crate::operation::dispatch::Dispatch;
use crate::operation::network::{Limit, Topology};
use crate::operation::{OperatingProblem, UncertaintySet};
use crate::order::SortByNumber;
use crate::tolerances::PRIMAL;

/// Effects this near to the Γ-th largest, as a share of their mean size, count in part.
const SMOOTHING: f64 = 0.1;

/// A subgradient, as a sum of terms that are each a product of a unit's part and a column's.
pub struct Gradient {
    /// By unit, how far it counts, and by column, the cost of one unit of response: for the cost, and for each limit.
    rows: Vec<(Vec<f64>, Vec<f64>)>,
    /// By unit, what the columns' own bounds add.
    bounds: Vec<Vec<(usize, f64)>>,
}

impl Gradient {
    /// At the policy of these `responses` and this nominal `dispatch`. What is `broken` or has no room costs `penalty`.
    pub fn new(
        topology: &Topology,
        set: &UncertaintySet,
        (problem, responses, margins): (&OperatingProblem, &Responses, &Margins),
        (dispatch, broken): (&Dispatch, &[Limit]),
        penalty: f64,
    ) -> Self {
        let (columns, units) = (&problem.columns, &problem.units);
        let mut rows = vec![(
            counting(set, &response_costs(problem, responses)),
            columns.iter().map(|column| column.cost).collect(),
        )];
        let priced = dispatch.binding.iter().filter_map(|&(id, price)| Some((topology.limit(id)?, price)));
        let crossed = broken.iter().filter(|limit| limit.lower > limit.upper);
        for (limit, price) in priced.chain(crossed.flat_map(|&limit| [(limit, penalty), (limit, -penalty)])) {
            let (factors, mut effects) = (topology.shift_factors(&limit), margins.effects(&limit));
            effects.resize(units.len(), 0.0);
            effects.iter_mut().for_each(|effect| *effect *= -price);
            rows.push((counting(set, &effects), columns.iter().map(|column| -price * factors[column.bus]).collect()));
        }

        let mut bounds = vec![Vec::new(); units.len()];
        for (index, (column, (lower, upper))) in columns.iter().zip(&margins.room).enumerate() {
            let (rent, lack) = (dispatch.prices[column.bus] - column.cost, penalty * f64::from(lower - upper > PRIMAL));
            if rent.max(0.0) + lack > 0.0 {
                let mut duties = vec![0.0; units.len()];
                margins.duties(index).iter().for_each(|&(unit, duty)| duties[unit] = duty);
                let counts = bounds.iter_mut().zip(counting(set, &duties)).filter(|(_, count)| *count > 0.0);
                counts.for_each(|(own, count)| own.push((index, count * (rent.max(0.0) + lack))));
            }
        }
        // A generator that keeps more of its own output needs less of it running beforehand.
        for unit in set.units() {
            for &(index, change) in &responses[unit] {
                let (column, (lower, upper)) = (&columns[index], margins.room[index]);
                if change <= 0.0 && column.upper_change < 0.0 && units[unit].columns.contains(&index) {
                    let loss = (column.cost - dispatch.prices[column.bus]).max(0.0);
                    bounds[unit].push((index, -loss - penalty * f64::from(lower - upper > PRIMAL)));
                }
            }
        }
        Self { rows, bounds }
    }

    /// By column, what it costs to answer one more unit of power of this unit's deviation there.
    pub fn of(&self, unit: usize) -> Vec<f64> {
        let mut sum = vec![0.0; self.rows[0].1.len()];
        for (counts, costs) in self.rows.iter().filter(|(counts, _)| counts[unit] > 0.0) {
            sum.iter_mut().zip(costs).for_each(|(sum, cost)| *sum += counts[unit] * cost);
        }
        self.bounds[unit].iter().for_each(|&(column, cost)| sum[column] += cost);
        sum
    }
}

/// By unit, from 0 to 1, how far it is among those that make up the greatest Σ effect.
fn counting(set: &UncertaintySet, effects: &[f64]) -> Vec<f64> {
    let mut counts = vec![0.0; effects.len()];
    for group in set.groups.iter().filter(|group| group.gamma > 0) {
        let mut ranked: Vec<f64> = group.units.iter().map(|&unit| effects[unit]).collect();
        let width = 2.0 * SMOOTHING * ranked.iter().map(|effect| effect.abs()).sum::<f64>() / ranked.len() as f64;
        ranked.sort_descending(|&effect| effect);
        let threshold = ranked.get(group.gamma).map_or(0.0, |next| next.midpoint(ranked[group.gamma - 1]).max(0.0));
        for &unit in &group.units {
            counts[unit] = (0.5 + (effects[unit] - threshold) / width.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        }
    }
    counts
}
