//! The master problem: which circuits to have in service, against the scenarios known so far.

use super::horizon::Stage;
use super::scope::{Circuit, Scope};
use crate::case::{Grid, Network, Scenario, Unit};
use crate::milp::{Expression, Model, Variable};
use crate::operation::equations::{self, Equations, Switching, Wiring};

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
    /// Those that are not open to choice.
    pub certain: Network,
    /// For each corridor, a binary for each further circuit.
    pub optional: Vec<Vec<Variable>>,
    /// For each scenario, its units and its copy of the dispatch.
    pub copies: Vec<(Vec<Unit>, Equations)>,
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
        let mut choice = self.circuits_in_order(scope, switching == Switching::BigM || scenarios.is_empty());
        let investment = choice.investment(self.grid);
        self.keep_between(&investment, scope);
        let worst = self.worst_operating_cost(stage, &mut choice, scenarios, switching);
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
    /// The hull implies as much, and needs no rows for it.
    fn circuits_in_order(&mut self, scope: &Scope, needs_rows: bool) -> Choice {
        let corridor = |(least, most): (&u8, &u8)| {
            let circuits: Vec<Variable> = (*least..*most).map(|_| self.model.binary()).collect();
            for pair in circuits.windows(2).filter(|_| needs_rows) {
                self.model.require(Expression::from(pair[1]).leq(pair[0]));
            }
            circuits
        };
        Choice {
            optional: scope.least.iter().zip(&scope.most).map(corridor).collect(),
            certain: scope.least.clone(),
            copies: Vec::new(),
        }
    }

    /// γ ≥ the cost of one copy of the dispatch for each scenario.
    fn worst_operating_cost(
        &mut self,
        stage: &Stage,
        choice: &mut Choice,
        scenarios: &[Scenario],
        switching: Switching,
    ) -> Expression {
        let year = &self.grid.years[stage.year];
        let wiring = Wiring { added: &choice.certain, optional: &choice.optional, switching };
        for units in scenarios.iter().map(|scenario| year.under(scenario)) {
            let equations = equations::dispatch(&mut self.model, self.grid, &units, &wiring);
            choice.copies.push((units, equations));
        }
        let mut costs: Vec<Expression> = choice.copies.iter().map(|(_, equations)| equations.cost.clone()).collect();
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

    /// The network of the circuits whose binaries are `in_service`.
    pub fn network(&self, in_service: impl Fn(Variable) -> bool) -> Network {
        let count = |circuits: &[Variable]| circuits.iter().map(|&built| u8::from(in_service(built))).sum::<u8>();
        self.certain.iter().zip(&self.optional).map(|(certain, circuits)| certain + count(circuits)).collect()
    }

    /// Each circuit that is open to choice, with its binary.
    pub fn circuits(&self) -> impl Iterator<Item = (Circuit, Variable)> {
        self.optional.iter().zip(&self.certain).enumerate().flat_map(|(corridor, (binaries, &certain))| {
            binaries.iter().zip(certain + 1..).map(move |(&binary, count)| (Circuit { corridor, count }, binary))
        })
    }

    /// The binary of `circuit`, if it is open to choice.
    pub fn binary(&self, Circuit { corridor, count }: Circuit) -> Option<Variable> {
        self.optional[corridor].get(usize::from(count.checked_sub(self.certain[corridor] + 1)?)).copied()
    }
}
