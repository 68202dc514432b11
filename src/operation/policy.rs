//! Bounds the worst case from above by a policy: a dispatch that is affine in the deviations and
//! feasible for every member of the set. No price is assumed, and the policy found is checked
//! against every limit before its cost is believed.

use std::collections::{BTreeMap, BTreeSet};

use super::responders::Responders;
use super::topology::{Limit, Topology};
use super::{Dispatch, Dispatcher};
use crate::case::Year;
use crate::milp::{Clock, Ending, Expression, Model, Point, Search, Variable};
use crate::order::SortByNumber;

/// The policy may break a limit by the solver's own tolerance, summed over a few rows.
const FEASIBLE: f64 = 1e-6;
/// Deviations beyond Γ that join a limit's rows when it is found broken.
const SPARE: usize = 3;

/// No member of the set costs more than this. None if no such policy was found.
pub fn policy_bound(
    dispatcher: &mut Dispatcher,
    year: &Year,
    worst: &[usize],
    level: usize,
    clock: &Clock,
) -> Option<f64> {
    let at_worst = dispatcher.estimate(&year.under(worst))?;
    let topology = dispatcher.topology.as_ref()?;
    let responders = Responders::choose(topology, year, level);
    let mut search = PolicySearch { topology, year, responders, guarded: BTreeMap::new(), sides: sides(topology) };
    search.guard_congested(&at_worst, worst);
    loop {
        let policy = search.solve(clock)?;
        match search.guard_broken(&policy) {
            Verdict::Feasible => return Some(policy.worst_cost(year)),
            Verdict::Guarded => {}
            Verdict::Stuck => return None,
        }
    }
}

/// Each limit as two of the form value ≤ most.
fn sides(topology: &Topology) -> Vec<Limit> {
    let reversed = |limit: &Limit| Limit { scale: -limit.scale, least: -limit.most, most: -limit.least, ..*limit };
    topology.sufficient_limits().into_iter().flat_map(|limit| [reversed(&limit), limit]).collect()
}

/// supply = nominal + Σ the responses to those who deviate.
struct Policy<T> {
    /// By unit.
    nominal: Vec<T>,
    /// By deviating unit: who changes its supply, and by how much.
    responses: Vec<Vec<(usize, T)>>,
}

impl Policy<f64> {
    fn worst_cost(&self, year: &Year) -> f64 {
        let nominal: f64 = year.units.iter().zip(&self.nominal).map(|(unit, supply)| unit.cost * supply).sum();
        nominal
            + year.greatest(|unit| {
                self.responses[unit].iter().map(|&(other, change)| year.units[other].cost * change).sum()
            })
    }
}

enum Verdict {
    Feasible,
    Guarded,
    Stuck,
}

struct PolicySearch<'a> {
    topology: &'a Topology,
    year: &'a Year,
    responders: Responders,
    sides: Vec<Limit>,
    /// The sides that are in the program, each with the deviations whose effect on it is.
    guarded: BTreeMap<usize, BTreeSet<usize>>,
}

impl PolicySearch<'_> {
    fn guard_congested(&mut self, at_worst: &Dispatch, worst: &[usize]) {
        for (index, side) in self.sides.iter().enumerate() {
            if side.value(&at_worst.angles) > side.most - FEASIBLE {
                self.guarded.insert(index, worst.iter().copied().collect());
            }
        }
    }

    fn solve(&self, clock: &Clock) -> Option<Policy<f64>> {
        let mut model = Model::default();
        let policy = self.balanced_policy(&mut model);
        self.keep_units_within_limits(&mut model, &policy);
        for (&side, deviators) in &self.guarded {
            self.keep_within(&mut model, &policy, &self.sides[side], deviators);
        }
        let units = &self.year.units;
        let nominal: Expression =
            units.iter().zip(&policy.nominal).map(|(unit, supply)| unit.cost * supply.clone()).sum();
        let rise = self.greatest(&mut model, |unit| Some(weighted(&policy.responses[unit], |other| units[other].cost)));
        model.objective = nominal + rise;

        let outcome = Search::new(clock).solve(&model).ok().filter(|outcome| outcome.ending == Ending::Proven)?;
        let point: Point = outcome.best?;
        let values = |response: &Vec<(usize, Expression)>| {
            response.iter().map(|(unit, change)| (*unit, point.value(change))).collect()
        };
        Some(Policy {
            nominal: policy.nominal.iter().map(|supply| point.value(supply)).collect(),
            responses: policy.responses.iter().map(values).collect(),
        })
    }

    /// Each island balances with no deviation, and each response makes up for its deviation.
    fn balanced_policy(&self, model: &mut Model) -> Policy<Expression> {
        let units = &self.year.units;
        let nominal: Vec<Expression> = units.iter().map(|unit| model.real(0.0, unit.limit).into()).collect();
        let mut surplus = vec![Expression::default(); self.topology.anchors.len()];
        for (unit, supply) in units.iter().zip(&nominal) {
            surplus[self.topology.island[unit.bus]] += supply.clone() - unit.load;
        }
        for surplus in surplus {
            model.require(surplus.eq(0));
        }

        let mut responses = vec![Vec::new(); units.len()];
        for index in self.year.deviators() {
            let unit = &units[index];
            // The unit itself goes part of the way with its limit; the others only ever supply more.
            let own = model.real(unit.limit_change.min(0.0), unit.limit_change.max(0.0));
            let others = self.responders.of(index).iter().map(|&other| (other, model.real(0.0, unit.swing()).into()));
            responses[index] = [(index, own.into())].into_iter().chain(others).collect();
            model.require(weighted(&responses[index], |_| 1.0).eq(unit.load_change));
        }
        Policy { nominal, responses }
    }

    /// 0 ≤ supply ≤ limit, whoever deviates.
    fn keep_units_within_limits(&self, model: &mut Model, policy: &Policy<Expression>) {
        let mut duties = vec![BTreeMap::new(); self.year.units.len()];
        for (deviator, response) in policy.responses.iter().enumerate() {
            for (unit, change) in response.iter().skip(1) {
                duties[*unit].insert(deviator, change.clone());
            }
        }
        for (index, unit) in self.year.units.iter().enumerate() {
            let mut highest = policy.nominal[index].clone();
            if let Some((_, own)) = policy.responses[index].first().filter(|_| unit.limit_change < 0.0) {
                model.require((highest.clone() + own).geq(0));
                highest += own.clone() - unit.limit_change;
            }
            for group in &self.year.groups {
                let duties: Vec<Expression> =
                    group.members.iter().filter_map(|member| duties[index].get(member).cloned()).collect();
                highest += if duties.len() <= group.gamma {
                    duties.into_iter().sum()
                } else {
                    largest_sum(model, duties, group.gamma)
                };
            }
            model.require(highest.leq(unit.limit));
        }
    }

    /// The limit holds when any of `deviators` deviate.
    fn keep_within(&self, model: &mut Model, policy: &Policy<Expression>, side: &Limit, deviators: &BTreeSet<usize>) {
        let units = &self.year.units;
        let factors = self.topology.shift_factors(side);
        let factor = |unit: usize| factors[units[unit].bus];
        let shifted: f64 = factors.iter().zip(&self.topology.shift_injections).map(|(a, b)| a * b).sum();
        let nominal: Expression =
            (0..units.len()).map(|unit| factor(unit) * (policy.nominal[unit].clone() - units[unit].load)).sum();
        // Measured from the deviating unit's own bus, its own change and its load drop out.
        let effect = |unit: usize| weighted(&policy.responses[unit], |other| factor(other) - factor(unit));
        let rise = self.greatest(model, |unit| deviators.contains(&unit).then(|| effect(unit)));
        model.require((nominal + shifted + rise).leq(side.most));
    }

    /// At least the greatest Σ effect over any member of the set.
    fn greatest(&self, model: &mut Model, effect: impl Fn(usize) -> Option<Expression>) -> Expression {
        let effects = |members: &[usize]| members.iter().filter_map(|&unit| effect(unit)).collect();
        self.year.groups.iter().map(|group| largest_sum(model, effects(&group.members), group.gamma)).sum()
    }

    /// Checks `policy` against every limit, and guards those that some member of the set would break.
    fn guard_broken(&mut self, policy: &Policy<f64>) -> Verdict {
        let units = &self.year.units;
        let mut injections = self.topology.shift_injections.clone();
        units.iter().zip(&policy.nominal).for_each(|(unit, supply)| injections[unit.bus] += supply - unit.load);
        let nominal = self.topology.angles(&injections);
        let turn = |index: usize| {
            let mut injections = vec![0.0; nominal.len()];
            injections[units[index].bus] -= units[index].load_change;
            policy.responses[index].iter().for_each(|&(other, change)| injections[units[other].bus] += change);
            (index, self.topology.angles(&injections))
        };
        let turns: BTreeMap<usize, Vec<f64>> = self.year.deviators().map(turn).collect();

        let mut verdict = Verdict::Feasible;
        for (index, side) in self.sides.iter().enumerate() {
            let effect = |unit: usize| side.value(&turns[&unit]);
            if side.value(&nominal) + self.year.greatest(effect) <= side.most + FEASIBLE {
                continue;
            }
            let before = self.guarded.get(&index).map(BTreeSet::len);
            let guarded = self.guarded.entry(index).or_default();
            for group in &self.year.groups {
                let mut ranked: Vec<(f64, usize)> = group.members.iter().map(|&unit| (effect(unit), unit)).collect();
                ranked.sort_descending(|&(effect, _)| effect);
                guarded.extend(
                    ranked.iter().take(group.gamma + SPARE).filter(|(effect, _)| *effect > 0.0).map(|(_, unit)| unit),
                );
            }
            verdict = match verdict {
                Verdict::Feasible | Verdict::Stuck if before == Some(guarded.len()) => Verdict::Stuck,
                _ => Verdict::Guarded,
            };
        }
        verdict
    }
}

fn weighted(response: &[(usize, Expression)], weight: impl Fn(usize) -> f64) -> Expression {
    response.iter().map(|(unit, change)| weight(*unit) * change.clone()).sum()
}

/// At least the sum of the `count` largest positive terms: count · π + Σ (term − π)⁺ for some π ≥ 0.
fn largest_sum(model: &mut Model, terms: Vec<Expression>, count: usize) -> Expression {
    let threshold: Variable = model.real(0.0, if terms.len() > count { f64::INFINITY } else { 0.0 });
    let mut sum = count as f64 * threshold;
    for term in terms {
        let excess = model.positive();
        model.require(term.leq(threshold + excess));
        sum += excess;
    }
    sum
}
