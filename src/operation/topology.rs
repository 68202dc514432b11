//! A fixed network as a linear map from injections to angles.

use std::f64::consts::PI;

use rsparse::data::{Nmrc, Sprs};

use crate::case::Grid;

/// A pivot this small beside its bus's susceptances means that reactances of opposite sign cancel.
const SINGULAR: f64 = 1e-9;

/// least ≤ scale · (θ_from − θ_to) ≤ most: a line's capacity, or a bound on angles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// The first bus.
    pub from: usize,
    /// The second bus.
    pub to: usize,
    /// A corridor's susceptance, so that the limit is on its flow; 1 for angles.
    pub scale: f64,
    /// The lower limit.
    pub least: f64,
    /// The upper limit.
    pub most: f64,
}

impl Limit {
    fn on_angles(from: usize, to: usize, reach: f64) -> Self {
        Self { from, to, scale: 1.0, least: -reach, most: reach }
    }

    /// The limited quantity at these angles.
    pub fn value(&self, angles: &[f64]) -> f64 {
        self.scale * (angles[self.from] - angles[self.to])
    }

    /// How far these angles break the limit; negative if they keep it.
    pub fn excess(&self, angles: &[f64]) -> f64 {
        let value = self.value(angles);
        (value - self.most).max(self.least - value)
    }
}

/// The islands of a network, its limits, and the factors of its susceptance matrix.
pub struct Topology {
    /// The island of each bus. Island 0 holds the reference bus.
    pub island: Vec<usize>,
    /// For each island, the bus from which its angles are measured.
    pub anchors: Vec<usize>,
    /// The capacity of every corridor that has one.
    pub line_limits: Vec<Limit>,
    /// The injections that have the same effect as the phase shifts.
    pub shift_injections: Vec<f64>,
    factors: Nmrc<f64>,
    column_order: Option<Vec<isize>>,
}

impl Topology {
    /// None if injections do not determine the angles.
    pub fn new(grid: &Grid, network: &[u8]) -> Option<Self> {
        let mut links = vec![Vec::new(); grid.buses];
        let mut line_limits = Vec::new();
        let mut shift_injections = vec![0.0; grid.buses];
        for (corridor, &added) in grid.corridors.iter().zip(network) {
            let susceptance = (f64::from(corridor.existing) + f64::from(added)) * corridor.susceptance;
            if susceptance == 0.0 {
                continue;
            }
            let (from, to) = (corridor.from, corridor.to);
            links[from].push((to, susceptance));
            links[to].push((from, susceptance));
            shift_injections[from] += susceptance * corridor.shift;
            shift_injections[to] -= susceptance * corridor.shift;
            if corridor.capacity.is_finite() {
                let (centre, capacity) =
                    (susceptance * corridor.shift, corridor.capacity * susceptance / corridor.susceptance);
                line_limits.push(Limit {
                    from,
                    to,
                    scale: susceptance,
                    least: centre - capacity,
                    most: centre + capacity,
                });
            }
        }
        let (island, anchors) = islands(&links, grid.reference);
        let matrix = susceptance_matrix(&links, |bus| anchors[island[bus]] == bus);
        // Ordering to reduce fill only pays on more than a handful of buses.
        let mut analysis = rsparse::sqr(&matrix, if grid.buses > 12 { 0 } else { -1 }, false);
        let factors = rsparse::lu(&matrix, &mut analysis, 0.1).ok()?;

        let topology = Self { island, anchors, line_limits, shift_injections, factors, column_order: analysis.q };
        let is_sound = |step: usize| {
            let bus = permuted(&topology.column_order, step);
            let pivot = topology.factors.u.x[topology.factors.u.p[step + 1] as usize - 1];
            let size: f64 = links[bus].iter().map(|(_, susceptance)| susceptance.abs()).sum();
            topology.anchors[topology.island[bus]] == bus || pivot.abs() > SINGULAR * size
        };
        (0..grid.buses).all(is_sound).then_some(topology)
    }

    /// The angles that `injections` cause, with each island's anchor at zero and taking up its imbalance.
    pub fn angles(&self, injections: &[f64]) -> Vec<f64> {
        let mut work = vec![0.0; injections.len()];
        for (bus, &injection) in injections.iter().enumerate() {
            if self.anchors[self.island[bus]] != bus {
                work[permuted(&self.factors.pinv, bus)] = injection;
            }
        }
        rsparse::lsolve(&self.factors.l, &mut work);
        rsparse::usolve(&self.factors.u, &mut work);
        let mut angles = vec![0.0; work.len()];
        for (step, angle) in work.into_iter().enumerate() {
            angles[permuted(&self.column_order, step)] = angle;
        }
        angles
    }

    /// What a unit injection at each bus adds to the limited quantity. The matrix is symmetric, so this is one solve.
    pub fn shift_factors(&self, limit: &Limit) -> Vec<f64> {
        let mut injections = vec![0.0; self.island.len()];
        injections[limit.from] += limit.scale;
        injections[limit.to] -= limit.scale;
        let mut factors = self.angles(&injections);
        let noise = 1e-11 * factors.iter().fold(0.0, |most: f64, factor| most.max(factor.abs()));
        factors.iter_mut().filter(|factor| factor.abs() < noise).for_each(|factor| *factor = 0.0);
        factors
    }

    /// The limits that come nearest to breaking |θ| ≤ π. An island without the reference bus
    /// can turn as a whole, so only its spread is limited, to 2π.
    pub fn tightest_angle_limits(&self, angles: &[f64]) -> Vec<Limit> {
        let mut limits = Vec::new();
        for (island, (lowest, highest)) in self.extremes(angles).into_iter().enumerate() {
            match island {
                0 => limits.extend([lowest, highest].map(|bus| Limit::on_angles(bus, self.anchors[0], PI))),
                _ => limits.push(Limit::on_angles(highest, lowest, 2.0 * PI)),
            }
        }
        limits
    }

    /// Limits that are enough for a dispatch to be feasible: the lines', and every angle within π of its anchor's.
    pub fn sufficient_limits(&self) -> Vec<Limit> {
        let angles =
            self.island.iter().enumerate().map(|(bus, &island)| Limit::on_angles(bus, self.anchors[island], PI));
        self.line_limits.iter().copied().chain(angles).collect()
    }

    /// Turns each island without the reference bus so that its angles are centred on zero.
    pub fn centre(&self, angles: &mut [f64]) {
        let middles: Vec<f64> =
            self.extremes(angles).iter().map(|&(low, high)| angles[low].midpoint(angles[high])).collect();
        for (angle, &island) in angles.iter_mut().zip(&self.island).filter(|&(_, &island)| island > 0) {
            *angle -= middles[island];
        }
    }

    /// The buses of lowest and highest angle in each island.
    fn extremes(&self, angles: &[f64]) -> Vec<(usize, usize)> {
        let mut extremes: Vec<(usize, usize)> = self.anchors.iter().map(|&anchor| (anchor, anchor)).collect();
        for (bus, &island) in self.island.iter().enumerate() {
            let (lowest, highest) = &mut extremes[island];
            if angles[bus] < angles[*lowest] {
                *lowest = bus;
            } else if angles[bus] > angles[*highest] {
                *highest = bus;
            }
        }
        extremes
    }
}

fn permuted(order: &Option<Vec<isize>>, index: usize) -> usize {
    order.as_ref().map_or(index, |order| order[index] as usize)
}

/// The island of each bus, and the first bus of each island, starting with `reference`.
fn islands(links: &[Vec<(usize, f64)>], reference: usize) -> (Vec<usize>, Vec<usize>) {
    const UNSEEN: usize = usize::MAX;
    let mut island = vec![UNSEEN; links.len()];
    let mut anchors = Vec::new();
    for anchor in [reference].into_iter().chain(0..links.len()) {
        if island[anchor] != UNSEEN {
            continue;
        }
        let mut reached = vec![anchor];
        while let Some(bus) = reached.pop() {
            if island[bus] == UNSEEN {
                island[bus] = anchors.len();
                reached.extend(links[bus].iter().map(|&(next, _)| next));
            }
        }
        anchors.push(anchor);
    }
    (island, anchors)
}

/// B by columns, with each anchor's row and column replaced by the identity's.
fn susceptance_matrix(links: &[Vec<(usize, f64)>], is_anchor: impl Fn(usize) -> bool) -> Sprs<f64> {
    let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for (bus, links) in links.iter().enumerate() {
        let start = rows.len();
        rows.push(bus);
        if is_anchor(bus) {
            values.push(1.0);
        } else {
            values.push(links.iter().map(|(_, susceptance)| susceptance).sum());
            for &(other, susceptance) in links.iter().filter(|&&(other, _)| !is_anchor(other)) {
                match rows[start..].iter().position(|&row| row == other) {
                    Some(offset) => values[start + offset] -= susceptance,
                    None => {
                        rows.push(other);
                        values.push(-susceptance);
                    }
                }
            }
        }
        starts.push(rows.len() as isize);
    }
    Sprs { nzmax: rows.len(), m: links.len(), n: links.len(), p: starts, i: rows, x: values }
}
