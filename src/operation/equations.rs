//! The dispatch's equations in angle form, written once for every model that contains them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use crate::case::{Corridor, Grid, Unit};
use crate::milp::{Expression, Model, Row, Variable};

/// How flow = built × susceptance × Δθ is made linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switching {
    /// As in the paper: big-M rows for each circuit.
    BigM,
    /// The convex hull of each corridor's choices, which is tighter.
    Hull,
}

/// The circuits that are in service, or may be.
pub struct Wiring<'a> {
    /// The circuits added to each corridor for certain.
    pub added: &'a [u8],
    /// For each corridor, a binary for each further circuit, in the order of building. May be empty.
    pub optional: &'a [Vec<Variable>],
    /// How the optional circuits are switched.
    pub switching: Switching,
}

impl<'a> Wiring<'a> {
    /// A network with nothing left to decide.
    pub fn fixed(added: &'a [u8]) -> Self {
        Self { added, optional: &[], switching: Switching::Hull }
    }

    fn circuits(&self, grid: &Grid, corridor: usize) -> f64 {
        f64::from(grid.corridors[corridor].existing) + f64::from(self.added[corridor])
    }
}

/// One copy of the dispatch inside a model.
pub struct Equations {
    /// Σ cost × supply
    pub cost: Expression,
    /// Each unit's output or shed load.
    pub supply: Vec<Variable>,
    /// Each bus's angle.
    pub angles: Vec<Variable>,
    /// The most that one circuit of each corridor can carry.
    pub ratings: Vec<f64>,
    /// Each corridor's flow.
    pub flows: Vec<Expression>,
    /// Each bus's balance.
    pub balances: Vec<Row>,
}

/// Adds the dispatch of `units` to `model`.
pub fn dispatch(model: &mut Model, grid: &Grid, units: &[Unit], wiring: &Wiring) -> Equations {
    let supply = supply_limits(model, units);
    let angles = angle_limits(model, grid);
    let (flows, ratings): (Vec<_>, _) = flows(model, grid, units, wiring, &angles).into_iter().unzip();
    let balances = power_balance(model, grid, units, &supply, &flows);
    Equations { cost: operating_cost(units, &supply), supply, angles, ratings, flows, balances }
}

/// Σ cost · output + Σ shed_cost · shed
fn operating_cost(units: &[Unit], supply: &[Variable]) -> Expression {
    units.iter().zip(supply).map(|(unit, &supply)| unit.cost * supply).sum()
}

/// 0 ≤ output ≤ capacity, and 0 ≤ shed ≤ max_shed · load
fn supply_limits(model: &mut Model, units: &[Unit]) -> Vec<Variable> {
    units.iter().map(|unit| model.real(0.0, unit.limit)).collect()
}

/// θ = 0 at the reference bus, and |θ| ≤ π elsewhere
fn angle_limits(model: &mut Model, grid: &Grid) -> Vec<Variable> {
    (0..grid.buses).map(|bus| if bus == grid.reference { model.real(0.0, 0.0) } else { model.real(-PI, PI) }).collect()
}

/// output + shed + flow in − flow out = load, at every bus
fn power_balance(
    model: &mut Model,
    grid: &Grid,
    units: &[Unit],
    supply: &[Variable],
    flows: &[Expression],
) -> Vec<Row> {
    let mut surplus = vec![Expression::default(); grid.buses];
    for (unit, &supply) in units.iter().zip(supply) {
        surplus[unit.bus] += supply - unit.load;
    }
    for (corridor, flow) in grid.corridors.iter().zip(flows) {
        surplus[corridor.from] -= flow;
        surplus[corridor.to] += flow;
    }
    surplus.into_iter().map(|surplus| model.require(surplus.eq(0))).collect()
}

/// The flow of each corridor over all its circuits, and the most that one of them can carry.
fn flows(
    model: &mut Model,
    grid: &Grid,
    units: &[Unit],
    wiring: &Wiring,
    angles: &[Variable],
) -> Vec<(Expression, f64)> {
    let reach = Reach::new(grid, units, wiring);
    let flow = |(index, corridor): (usize, &Corridor)| {
        // What one circuit carries if it is in service: b · (θ_from − θ_to − shift)
        let pull = corridor.susceptance * (angles[corridor.from] - angles[corridor.to] - corridor.shift);
        let circuits = wiring.circuits(grid, index);
        let optional = wiring.optional.get(index).map_or(&[][..], Vec::as_slice);
        if optional.is_empty() {
            return (fixed_flow(model, corridor, circuits, pull), corridor.capacity.min(reach.throughput));
        }
        let widest = corridor.susceptance.abs() * (reach.angle(corridor) + corridor.shift.abs());
        let rating = corridor.capacity.min(widest).min(reach.throughput);
        let flow = match wiring.switching {
            Switching::BigM => {
                fixed_flow(model, corridor, circuits, pull.clone()) + big_m_flow(model, optional, &pull, rating, widest)
            }
            Switching::Hull => hull_flow(model, circuits, optional, pull, rating, widest),
        };
        (flow, rating)
    };
    grid.corridors.iter().enumerate().map(flow).collect()
}

/// flow = circuits · pull, and |pull| ≤ capacity
fn fixed_flow(model: &mut Model, corridor: &Corridor, circuits: f64, pull: Expression) -> Expression {
    if circuits == 0.0 {
        return Expression::default();
    }
    if corridor.capacity.is_finite() {
        let flow = model.real(-corridor.capacity, corridor.capacity);
        model.require(pull.clone().eq(flow));
    }
    circuits * pull
}

/// For each circuit: |flow| ≤ built · rating, and |flow − pull| ≤ (1 − built) · widest
fn big_m_flow(model: &mut Model, optional: &[Variable], pull: &Expression, rating: f64, widest: f64) -> Expression {
    let circuit = |&built: &Variable| {
        let flow = model.real(-rating, rating);
        for sign in [1.0, -1.0] {
            model.require((sign * flow).leq(rating * built));
            model.require((sign * (flow - pull.clone())).leq(widest * (1 - built)));
        }
        flow
    };
    optional.iter().map(circuit).sum()
}

/// Each optional circuit carries the same as the one before it, the first the pull, unless it is the
/// first that is out of service: |flowₙ − flowₙ₊₁| ≤ rating · (builtₙ − builtₙ₊₁), and nothing flows
/// beyond the last. Where no circuit is in service, the pull is limited by `widest` instead.
fn hull_flow(
    model: &mut Model,
    fixed: f64,
    optional: &[Variable],
    pull: Expression,
    rating: f64,
    widest: f64,
) -> Expression {
    let mut total = fixed * pull.clone();
    let mut chain = vec![(pull, Expression::from(1))];
    for &built in optional {
        let flow = model.real(-rating, rating);
        chain.push((flow.into(), built.into()));
        total += flow;
    }
    chain.push(Default::default());
    for (added, ((flow, built), (next_flow, next_built))) in chain.iter().zip(&chain[1..]).enumerate() {
        let limit = if added == 0 && fixed == 0.0 { widest } else { rating };
        for sign in [1.0, -1.0] {
            model.require((sign * (flow.clone() - next_flow)).leq(limit * (built.clone() - next_built)));
        }
    }
    total
}

/// Limits that every feasible dispatch obeys, to keep big-M small.
struct Reach {
    /// No circuit carries more.
    throughput: f64,
    /// For each bus, the buses one fixed circuit away, each with the widest angle that the circuit allows.
    neighbours: Vec<Vec<(usize, f64)>>,
    reference: usize,
}

impl Reach {
    fn new(grid: &Grid, units: &[Unit], wiring: &Wiring) -> Self {
        // Without negative reactances or shifts, power never runs in a circle.
        let runs_downhill = grid.corridors.iter().all(|corridor| corridor.susceptance > 0.0 && corridor.shift == 0.0);
        let throughput = if runs_downhill { units.iter().map(|unit| unit.load.max(0.0)).sum() } else { f64::INFINITY };
        let mut neighbours = vec![Vec::new(); grid.buses];
        for (index, corridor) in grid.corridors.iter().enumerate() {
            if wiring.circuits(grid, index) > 0.0 {
                let angle = corridor.capacity.min(throughput) / corridor.susceptance.abs() + corridor.shift.abs();
                neighbours[corridor.from].push((corridor.to, angle));
                neighbours[corridor.to].push((corridor.from, angle));
            }
        }
        Self { throughput, neighbours, reference: grid.reference }
    }

    /// The most that |θ_from − θ_to| can be: the shortest path over fixed circuits, by Dijkstra's method.
    fn angle(&self, corridor: &Corridor) -> f64 {
        let by_bounds = if [corridor.from, corridor.to].contains(&self.reference) { PI } else { 2.0 * PI };
        let mut settled = vec![false; self.neighbours.len()];
        // Floats that are not negative order as their bits do.
        let mut queue = BinaryHeap::from([Reverse((0.0_f64.to_bits(), corridor.from))]);
        while let Some(Reverse((bits, bus))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if bus == corridor.to || distance >= by_bounds {
                return distance.min(by_bounds);
            }
            if !std::mem::replace(&mut settled[bus], true) {
                queue.extend(
                    self.neighbours[bus].iter().map(|&(next, angle)| Reverse(((distance + angle).to_bits(), next))),
                );
            }
        }
        by_bounds
    }
}
