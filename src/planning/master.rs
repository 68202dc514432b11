//! The master problem: which circuits to have in service, against the scenarios known so far.

use super::horizon::Stage;
use super::scope::Scope;
use crate::case::{Grid, Network, Scenario};
use crate::milp::{Expression, Model, Point, Variable};
use crate::operation::equations::{self, Switching, Wiring};

/// A model over one or more stages, with its objective in multiples of `unit`.
pub struct Master<'a> {
    grid: &'a Grid,
    /// The program.
    pub model: Model,
    /// One unit of the objective, in currency.
    pub unit: f64,
}

/// The circuits in service in one stage.
pub struct Choice {
    certain: Network,
    /// For each corridor, a binary for each further circuit.
    optional: Vec<Vec<Variable>>,
}

impl<'a> Master<'a> {
    /// An empty master, scaled so that neither a circuit nor a dispatch of `stage` costs a speck.
    pub fn new(grid: &'a Grid, stage: &Stage) -> Self {
        let circuit = stage.invest * grid.dearest_circuit();
        let is_free_to_run = grid.years[stage.year].units.iter().all(|unit| unit.cost == 0.0);
        let unit = match circuit > 0.0 {
            true if is_free_to_run => circuit,
            true => circuit.clamp(1e-6 * stage.operate, stage.operate),
            false => stage.operate,
        };
        Self { grid, model: Model::default(), unit: unit.max(f64::MIN_POSITIVE) }
    }

    /// Adds a stage that chooses within `scope`, at the cost invest · I + operate · γ.
    pub fn add_stage(&mut self, stage: &Stage, scope: &Scope, scenarios: &[Scenario], switching: Switching) -> Choice {
        let choice = self.circuits_in_order(scope);
        let investment = choice.investment(self.grid);
        self.keep_between(&investment, scope);
        let worst = self.worst_operating_cost(stage, &choice, scenarios, switching);
        self.model.objective += investment * (stage.invest / self.unit) + worst * (stage.operate / self.unit);
        choice
    }

    /// A circuit in service in one stage stays in service in the next.
    pub fn keep_built(&mut self, earlier: &Choice, later: &Choice) {
        for (&before, &after) in earlier.optional.iter().flatten().zip(later.optional.iter().flatten()) {
            self.model.require(Expression::from(before).leq(after));
        }
    }

    /// `spending` ≤ `budget`, both in currency.
    pub fn keep_within_budget(&mut self, spending: Expression, budget: f64) {
        let scale = self.grid.dearest_circuit();
        if budget.is_finite() && scale > 0.0 {
            self.model.require((spending / scale).leq(budget / scale));
        }
    }

    fn keep_between(&mut self, investment: &Expression, scope: &Scope) {
        if scope.cap < self.grid.investment(&scope.most) {
            self.keep_within_budget(investment.clone(), scope.cap);
        }
        if scope.floor > self.grid.investment(&scope.least) {
            self.keep_within_budget(-investment.clone(), -scope.floor);
        }
    }

    /// A corridor's circuits are identical, so the second is in service only if the first is.
    fn circuits_in_order(&mut self, scope: &Scope) -> Choice {
        let corridor = |(least, most): (&u8, &u8)| {
            let circuits: Vec<Variable> = (*least..*most).map(|_| self.model.binary()).collect();
            for pair in circuits.windows(2) {
                self.model.require(Expression::from(pair[1]).leq(pair[0]));
            }
            circuits
        };
        Choice { optional: scope.least.iter().zip(&scope.most).map(corridor).collect(), certain: scope.least.clone() }
    }

    /// γ ≥ the cost of one copy of the dispatch for each scenario.
    fn worst_operating_cost(
        &mut self,
        stage: &Stage,
        choice: &Choice,
        scenarios: &[Scenario],
        switching: Switching,
    ) -> Expression {
        let year = &self.grid.years[stage.year];
        let wiring = Wiring { added: &choice.certain, optional: &choice.optional, switching };
        let copy =
            |scenario: &Scenario| equations::dispatch(&mut self.model, self.grid, &year.under(scenario), &wiring).cost;
        let mut costs: Vec<Expression> = scenarios.iter().map(copy).collect();
        if costs.len() == 1 {
            return costs.remove(0);
        }
        let cheapest = year.units.iter().map(|unit| unit.cost.min(0.0) * unit.limit).sum();
        let worst = self.model.real(cheapest, f64::INFINITY);
        for cost in costs {
            self.model.require(cost.leq(worst));
        }
        worst.into()
    }
}

impl Choice {
    /// I, in currency.
    pub fn investment(&self, grid: &Grid) -> Expression {
        let corridors = grid.corridors.iter().zip(&self.optional);
        let optional: Expression =
            corridors.flat_map(|(corridor, circuits)| circuits.iter().map(|&built| corridor.cost * built)).sum();
        optional + grid.investment(&self.certain)
    }

    /// The network at `point`, counting a circuit whose variable is above `threshold`.
    pub fn network(&self, point: &Point, threshold: f64) -> Network {
        let count =
            |circuits: &[Variable]| circuits.iter().map(|&built| u8::from(point.value(built) > threshold)).sum::<u8>();
        self.certain.iter().zip(&self.optional).map(|(certain, circuits)| certain + count(circuits)).collect()
    }

    /// The values of the binaries that give `network`.
    pub fn values(&self, network: &[u8]) -> Vec<(Variable, f64)> {
        let corridors = self.optional.iter().zip(self.certain.iter().zip(network));
        let circuits = corridors.flat_map(|(circuits, (&certain, &added))| {
            circuits.iter().zip(certain..).map(move |(&built, before)| (built, f64::from(before < added)))
        });
        circuits.collect()
    }
}
