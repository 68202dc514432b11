//! What one dispatch leaves for the next: its rows, its prices, and the bases that were optimal of late.

use std::rc::Rc;

use crate::operation::network::{Limit, LimitId, Topology};

/// A limit leaves the program after this many dispatches in which it had no price.
const PATIENCE: u32 = 8;
/// The bases that are tried before the solver is called. Up to half of a search's dispatches end at one of them.
const VERTICES: usize = 8;

/// A limit that is a row of the program.
#[derive(Clone)]
pub struct Monitored {
    pub limit: Limit,
    pub factors: Rc<[f64]>,
    pub price: f64,
    pub idle_for: u32,
}

/// A basis, in terms that mean the same in every dispatch.
#[derive(Clone)]
pub struct Vertex {
    /// The problem's columns that are basic.
    pub columns: Vec<usize>,
    /// The limits whose slacks are not.
    pub binding: Vec<LimitId>,
}

/// Where a similar dispatch starts.
#[derive(Clone, Default)]
pub struct WarmStart {
    pub monitored: Vec<Monitored>,
    pub island_prices: Vec<f64>,
    /// The latest first.
    pub vertices: Vec<Vertex>,
    /// Whether the rows are those of another network.
    is_stale: bool,
}

impl WarmStart {
    /// The same for a network with other circuits.
    pub fn carried_over(&self) -> Self {
        Self { is_stale: true, ..self.clone() }
    }

    pub fn limits(&self) -> impl Iterator<Item = LimitId> {
        self.monitored.iter().map(|row| row.limit.id)
    }

    /// Drops the rows that have long been idle, and makes the others those of `topology`.
    pub fn prepare(&mut self, topology: &Topology) {
        self.monitored.retain(|row| row.idle_for < PATIENCE);
        self.island_prices.resize(topology.anchors.len(), 0.0);
        if std::mem::take(&mut self.is_stale) {
            self.monitored.retain_mut(|row| {
                let Some(limit) = topology.limit(row.limit.id).filter(|_| row.idle_for <= 1) else { return false };
                (row.limit, row.factors) = (limit, topology.shift_factors(&limit).into());
                true
            });
        }
    }

    pub fn remember(&mut self, vertex: Vertex) {
        self.vertices.truncate(VERTICES - 1);
        self.vertices.insert(0, vertex);
    }
}
