//! What one year costs on one network, as far as it is known.

use serde::{Deserialize, Serialize};

use crate::case::{Grid, Scenario};
use crate::milp::{Clock, SolverError};
use crate::operation::{Ascent, Dispatcher, Effort, Worst, prove};

/// A set of so few members is proven even in a quick search.
const FEW_MEMBERS: f64 = 300.0;
/// A set of so many is searched thoroughly before its proof is tried.
const MANY_MEMBERS: f64 = 1e6;

/// The worst case of one year on one network. Costs are in multiples of `Grid::money`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Price {
    /// The dearest member found.
    pub worst: Worst,
    /// How hard it was looked for.
    pub effort: Effort,
    /// No member costs more.
    pub ceiling: Option<f64>,
    /// Whether no member is worse than `worst`.
    pub proven: bool,
}

impl Price {
    /// A member that was dispatched, with no claim that it is the worst.
    pub fn at_least(worst: Worst) -> Self {
        Self { proven: worst.cost.is_none(), worst, effort: Effort::Quick, ceiling: None }
    }

    /// Searches year `year` (an index) on `network`, starting from the `known` scenarios.
    pub fn find(
        grid: &Grid,
        year: usize,
        network: &[u8],
        known: &[Scenario],
        effort: Effort,
        clock: &Clock,
    ) -> Result<Self, SolverError> {
        let (year, dispatcher) = (&grid.years[year], &mut Dispatcher::new(grid, network));
        let members = year.members();
        let first_effort = if members > MANY_MEMBERS { effort } else { Effort::Quick };
        let mut price = Self::at_least(Ascent::search(dispatcher, year, known, first_effort, clock)?);
        if !price.proven && (members <= FEW_MEMBERS || effort == Effort::Thorough) {
            (price.worst, price.proven) = prove(dispatcher, year, price.worst, clock)?;
        }
        if !price.proven && first_effort < effort {
            price = Self::at_least(Ascent::search(dispatcher, year, &[price.worst.scenario], effort, clock)?);
        }
        price.ceiling = price.worst.cost.filter(|_| price.proven);
        price.effort = if clock.is_up() { Effort::Quick } else { effort };
        Ok(price)
    }

    /// Whether a search with `effort` has nothing to add.
    pub fn has_had(&self, effort: Effort) -> bool {
        self.proven || self.effort >= effort
    }

    /// Adds what `other` knows of the same year and network.
    pub fn merge(&mut self, other: Self) {
        if other.worst.value() > self.worst.value() {
            self.worst = other.worst;
        }
        self.effort = self.effort.max(other.effort);
        self.proven |= other.proven;
        self.lower_ceiling(other.ceiling.unwrap_or(f64::INFINITY));
    }

    /// Records that no member costs more than `ceiling`.
    pub fn lower_ceiling(&mut self, ceiling: f64) {
        let (found, ceiling) = (self.worst.value(), ceiling.min(self.ceiling.unwrap_or(f64::INFINITY)));
        self.proven |= ceiling <= found + 1e-9 * found.abs();
        self.ceiling = Some(if self.proven { found } else { ceiling }).filter(|ceiling| ceiling.is_finite());
    }
}
