//! Who may answer each deviation in a policy. More responders give a tighter bound and a larger program.

use super::topology::Topology;
use crate::case::Year;
use crate::order::SortByNumber;

/// For each level of effort, how many of the nearest units answer a deviation.
const NEAREST: [usize; 3] = [0, 4, 8];

/// The levels of effort for a policy.
pub const POLICY_LEVELS: usize = NEAREST.len();

/// For each unit, the others that may answer its deviation.
pub struct Responders(Vec<Vec<usize>>);

impl Responders {
    pub fn choose(topology: &Topology, year: &Year, level: usize) -> Self {
        let units = &year.units;
        let impedances = |unit: usize| {
            let mut injections = vec![0.0; topology.island.len()];
            injections[units[unit].bus] = 1.0;
            topology.angles(&injections)
        };
        let own: Vec<f64> = (0..units.len()).map(|unit| impedances(unit)[units[unit].bus]).collect();
        let mut responders = vec![Vec::new(); units.len()];
        for index in year.deviators() {
            let mutual = impedances(index);
            // The reactance between two buses: X_aa + X_bb − 2·X_ab
            let distance = |other: usize| (own[index] + own[other] - 2.0 * mutual[units[other].bus]).abs();
            let island = |unit: usize| topology.island[units[unit].bus];
            let mut others: Vec<usize> = (0..units.len())
                .filter(|&other| other != index && units[other].limit > 0.0 && island(other) == island(index))
                .collect();
            others.sort_ascending(|&other| distance(other));
            others.truncate(NEAREST[level]);
            responders[index] = others;
        }
        Self(responders)
    }

    pub fn of(&self, unit: usize) -> &[usize] {
        &self.0[unit]
    }
}
