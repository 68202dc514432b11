//! The uncertainty set: its size, and its best member for a linear measure.

use crate::case::{Group, Scenario, Unit, Year};
use crate::order::SortByNumber;

impl Unit {
    /// What its deviation adds to the cost, to first order, when power at its bus is worth `price`.
    pub fn harm(&self, price: f64) -> f64 {
        self.load_change * price - self.limit_change * (price - self.cost).max(0.0)
    }

    /// The power that its deviation takes from the grid.
    pub fn swing(&self) -> f64 {
        self.load_change.max(-self.limit_change)
    }
}

impl Year {
    /// The member that does most harm at these prices.
    ///
    /// Less capacity only removes dispatches, so it never lowers the cost, and the generators'
    /// budget is always used up. More load can lower it, by relieving a line.
    pub fn best_reply(&self, prices: &[f64]) -> Scenario {
        let harm = |unit: usize| self.units[unit].harm(prices[self.units[unit].bus]);
        // Among units that do no harm yet, prefer those nearest to doing some.
        let promise = |unit: usize| {
            self.units[unit].swing() / (1.0 + (self.units[unit].cost - prices[self.units[unit].bus]).abs())
        };
        let [generators, demands] = self.groups.each_ref().map(|group| {
            let mut ranked: Vec<(f64, f64, usize)> =
                group.members.iter().map(|&unit| (harm(unit), promise(unit), unit)).collect();
            ranked.sort_descending(|&(_, promise, _)| promise);
            ranked.sort_descending(|&(harm, ..)| harm);
            ranked.truncate(group.gamma);
            ranked
        });
        let harmful = demands.into_iter().filter(|&(harm, ..)| harm >= 0.0);
        let mut scenario: Scenario = generators.into_iter().chain(harmful).map(|(.., unit)| unit).collect();
        scenario.sort_unstable();
        scenario
    }

    /// The greatest value of Σ effect over the units that deviate.
    pub fn greatest(&self, effect: impl Fn(usize) -> f64) -> f64 {
        self.groups.iter().map(|group| largest_sum(group.members.iter().map(|&unit| effect(unit)), group.gamma)).sum()
    }

    /// How many members can be the worst: those with as many generators short as may be.
    pub fn members(&self) -> f64 {
        let [generators, demands] = &self.groups;
        generators.choices(generators.gamma) * (0..=demands.gamma).map(|count| demands.choices(count)).sum::<f64>()
    }

    /// Another year's scenario, without the units that cannot deviate in this one.
    pub fn adopt(&self, scenario: &[usize]) -> Scenario {
        let can_deviate = |unit: &usize| self.groups.iter().any(|group| group.members.binary_search(unit).is_ok());
        scenario.iter().copied().filter(can_deviate).collect()
    }

    /// All units that can deviate: generators, then demands.
    pub fn deviators(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().flat_map(|group| group.members.iter().copied())
    }
}

impl Group {
    /// The ways to choose `count` members.
    fn choices(&self, count: usize) -> f64 {
        let size = self.members.len();
        (0..count.min(size - count)).map(|chosen| (size - chosen) as f64 / (chosen + 1) as f64).product()
    }
}

/// The sum of the `count` largest positive values.
pub fn largest_sum(values: impl Iterator<Item = f64>, count: usize) -> f64 {
    let positive = values.filter(|&value| value > 0.0);
    match count {
        0 => 0.0,
        1 => positive.fold(0.0, f64::max),
        _ => {
            let mut positive: Vec<f64> = positive.collect();
            if positive.len() > count {
                positive.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
            }
            positive.iter().take(count).sum()
        }
    }
}
