//! The budgeted uncertainty set: its size, and its best member for a linear measure.

use crate::order::SortByNumber;

/// The units that deviate, by index, in ascending order.
pub type Scenario = Vec<usize>;

/// The scenarios of one period.
#[derive(Clone, Debug)]
pub struct UncertaintySet {
    /// The generators that may fall short, and the demands that may rise.
    pub groups: [Group; 2],
}

/// Units of which only so many deviate at once.
#[derive(Clone, Debug)]
pub struct Group {
    /// The units with a deviation.
    pub units: Vec<usize>,
    /// Γ, at most the number of those.
    pub gamma: usize,
}

impl UncertaintySet {
    /// The set for units of these deviations, of which the first are `generators`.
    pub fn new(deviations: impl Iterator<Item = f64>, generators: usize, gammas: [u32; 2]) -> Self {
        let deviating = deviations.enumerate().filter(|&(_, deviation)| deviation > 0.0).map(|(unit, _)| unit);
        let (short, raised) = deviating.partition(|&unit| unit < generators);
        let group = |units: Vec<usize>, gamma: u32| {
            let units = if gamma > 0 { units } else { Vec::new() };
            Group { gamma: units.len().min(gamma as usize), units }
        };
        Self { groups: [group(short, gammas[0]), group(raised, gammas[1])] }
    }

    /// The member of greatest Σ `harm`; among units that do the same harm, those of greater `promise`.
    ///
    /// Less capacity only removes dispatches, so it never lowers the cost, and the generators'
    /// budget is always used up. More load can lower it, by relieving a line.
    pub fn most_harmful(&self, harm: &[f64], promise: &[f64]) -> Scenario {
        let [generators, demands] = self.groups.each_ref().map(|group| {
            let mut ranked = group.units.clone();
            ranked.sort_descending(|&unit| promise[unit]);
            ranked.sort_descending(|&unit| harm[unit]);
            ranked.truncate(group.gamma);
            ranked
        });
        let harmful = demands.into_iter().filter(|&unit| harm[unit] >= 0.0);
        let mut scenario: Scenario = generators.into_iter().chain(harmful).collect();
        scenario.sort_unstable();
        scenario
    }

    /// The greatest value of Σ effect over the units that deviate.
    pub fn greatest(&self, effect: impl Fn(usize) -> f64) -> f64 {
        self.groups.iter().map(|group| largest_sum(group.units.iter().map(|&unit| effect(unit)), group.gamma)).sum()
    }

    /// The same where only these units have an effect. They are in ascending order.
    pub fn greatest_among(&self, effects: &[(usize, f64)]) -> f64 {
        let is_generator = |unit: usize| self.groups[0].units.last().is_some_and(|&last| unit <= last);
        let parts: [_; 2] = effects.split_at(effects.partition_point(|&(unit, _)| is_generator(unit))).into();
        let each = parts.into_iter().zip(&self.groups);
        each.map(|(effects, group)| largest_sum(effects.iter().map(|&(_, effect)| effect), group.gamma)).sum()
    }

    /// How many members can be the worst: those with as many generators short as may be.
    pub fn size(&self) -> f64 {
        let [generators, demands] = &self.groups;
        generators.choices(generators.gamma) * (0..=demands.gamma).map(|count| demands.choices(count)).sum::<f64>()
    }

    /// Another period's scenario, without the units that cannot deviate in this one.
    pub fn adopt(&self, scenario: &[usize]) -> Scenario {
        let can_deviate = |unit: &usize| self.groups.iter().any(|group| group.units.binary_search(unit).is_ok());
        scenario.iter().copied().filter(can_deviate).collect()
    }

    /// Whether `scenario` is a member.
    pub fn contains(&self, scenario: &[usize]) -> bool {
        let count = |group: &Group| scenario.iter().filter(|unit| group.units.contains(unit)).count();
        self.groups.iter().all(|group| count(group) <= group.gamma)
            && self.groups.iter().map(count).sum::<usize>() == scenario.len()
    }

    /// All units that can deviate: generators, then demands.
    pub fn units(&self) -> impl Iterator<Item = usize> + Clone {
        self.groups.iter().flat_map(|group| group.units.iter().copied())
    }
}

impl Group {
    /// The ways to choose `count` units.
    fn choices(&self, count: usize) -> f64 {
        let size = self.units.len();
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
