//! The master problem: which circuits to have in service, against the scenarios known so far.

use super::active_set::ActiveSet;
use super::domain::{Circuit, Domain};
use crate::milp::{Expression, Model, Variable};
use crate::operation::dispatch::angle_form::{AngleForm, Circuits, Disjunction};
use crate::operation::dispatch::copper_plate_cost;
use crate::operation::{Grid, Network, OperatingProblem};
use crate::planning::Formulation;
use crate::planning::problem::Stage;

/// The largest master, for one scenario, that is quicker with copies of the network than with cuts.
const LARGEST: usize = 1_200;
const LARGEST_WITH_FIRM_LOAD: usize = 4_000;
/// On so few buses, cuts are quicker at any size.
const FEW_BUSES: usize = 16;
/// About how many outages a small network's master comes to face.
const USUAL_OUTAGES: usize = 3;

/// A model over one or more stages, with its objective in multiples of `unit`.
pub struct Master<'a> {
    grid: &'a Grid,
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
}

/// One scenario in one condition, with its copies of the network.
pub struct ScenarioCopy {
    pub problem: OperatingProblem,
    pub form: AngleForm,
}

/// About the rows and variables that one scenario adds to a master, if it faces so many `outages`.
pub fn network_size(grid: &Grid, outages: usize) -> usize {
    let candidates: usize = grid.corridors.iter().map(|corridor| usize::from(corridor.candidates)).sum();
    let network = 2 * (grid.buses + grid.corridors.len()) + 4 * candidates;
    grid.conditions.len().saturating_mul(grid.units.len() + (1 + outages).saturating_mul(network))
}

/// The masters that may be the quickest, by size. Copies of the network bound more tightly than cuts, above all where
/// firm load makes the cut-set inequalities strong; but each solve is dearer, and on a few buses a dispatch costs
/// next to nothing.
pub fn likely_formulations(grid: &Grid) -> &'static [Formulation] {
    let size = network_size(grid, if grid.is_secured() { USUAL_OUTAGES } else { 0 });
    let mut sizes = grid.periods.iter().flat_map(|period| period.sizes.iter().zip(&grid.units));
    let has_firm_load = sizes.any(|(size, unit)| unit.is_demand() && size.nominal > 0.0 && size.max_shed < 1.0);
    match (has_firm_load, size) {
        _ if grid.buses <= FEW_BUSES => &[Formulation::Cuts],
        (true, ..=LARGEST_WITH_FIRM_LOAD) => &[Formulation::Network],
        (false, ..=LARGEST) => &[Formulation::Network, Formulation::Cuts],
        _ => &[Formulation::Cuts],
    }
}

impl<'a> Master<'a> {
    /// An empty master, scaled so that neither a circuit nor a dispatch of `stage` vanishes in the solver's tolerances.
    pub fn new(grid: &'a Grid, stage: &Stage) -> Self {
        let circuit = stage.invest * grid.dearest_circuit();
        let unit = if circuit > 0.0 { circuit.clamp(1e-6 * stage.operate, stage.operate) } else { stage.operate };
        Self { grid, model: Model::default(), unit: unit.max(f64::MIN_POSITIVE) }
    }

    /// Adds a choice within `domain`, at the cost invest · I. The hull of a rated AC corridor keeps its circuits in order.
    pub fn add_choice(&mut self, stage: &Stage, domain: &Domain, has_hull: bool) -> Choice {
        let corridors = self.grid.corridors.iter().zip(domain.least.iter().zip(&domain.most));
        let optional = corridors.map(|(corridor, (&least, &most))| {
            let is_implied = has_hull && !corridor.is_controlled && (corridor.upper - corridor.lower).is_finite();
            self.circuits_in_order(most - least, !is_implied)
        });
        let choice = Choice { optional: optional.collect(), certain: domain.least.clone() };
        let investment = choice.investment(self.grid);
        if domain.cap < self.grid.investment(&domain.most) {
            self.keep_within_budget(investment.clone(), domain.cap);
        }
        if domain.floor > self.grid.investment(&domain.least) {
            self.keep_within_budget(-investment.clone(), -domain.floor);
        }
        self.model.objective += investment * (stage.invest / self.unit);
        choice
    }

    /// Adds a copy of the dispatch for each active scenario and each condition, and the cost of the worst.
    pub fn add_dispatches(
        &mut self,
        stage: &Stage,
        choice: &Choice,
        active: &ActiveSet,
        disjunction: Disjunction,
    ) -> Vec<ScenarioCopy> {
        let circuits = Circuits { added: &choice.certain, optional: &choice.optional, disjunction };
        let (mut copies, mut costs) = (Vec::new(), Vec::new());
        for (scenario, outages) in &active.0 {
            let mut cost = Expression::default();
            for condition in 0..self.grid.conditions.len() {
                let problem = OperatingProblem::new(self.grid, &choice.certain, stage.period, condition, scenario);
                let form = AngleForm::add(&mut self.model, self.grid, &problem, &circuits, outages);
                cost.add_mul(problem.weight, &form.cost);
                copies.push(ScenarioCopy { problem, form });
            }
            costs.push(cost);
        }
        self.worst_operating_cost(stage, costs);
        copies
    }

    /// Adds operate · Q, where Q ≥ each of `costs`, and gives Q.
    pub fn worst_operating_cost(&mut self, stage: &Stage, mut costs: Vec<Expression>) -> Expression {
        if costs.len() != 1 {
            let floor = copper_plate_cost(self.grid, stage.period, &[], 0..self.grid.conditions.len());
            let worst = self.model.real(floor.min(0.0), f64::INFINITY);
            for cost in std::mem::replace(&mut costs, vec![worst.into()]) {
                self.model.require(cost.leq(worst));
            }
        }
        self.model.objective.add_mul(stage.operate / self.unit, &costs[0]);
        costs.remove(0)
    }

    /// A circuit in service in one stage stays in service in the next.
    pub fn keep_built(&mut self, earlier: &Choice, later: &Choice) {
        for (before, after) in earlier.optional.iter().zip(&later.optional) {
            for (&before, &after) in before.iter().zip(after) {
                self.model.require(Expression::from(before).leq(after));
            }
        }
    }

    /// `spending` ≤ `budget`, both in currency.
    pub fn keep_within_budget(&mut self, spending: Expression, budget: f64) {
        let scale = self.grid.dearest_circuit();
        if budget.is_finite() && scale > 0.0 {
            self.model.require((spending / scale).leq(budget / scale));
        }
    }

    /// A corridor's circuits are identical, so the second is in service only if the first is.
    fn circuits_in_order(&mut self, count: u8, needs_rows: bool) -> Vec<Variable> {
        let circuits: Vec<Variable> = (0..count).map(|_| self.model.binary()).collect();
        for pair in circuits.windows(2).filter(|_| needs_rows) {
            self.model.require(Expression::from(pair[1]).leq(pair[0]));
        }
        circuits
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
