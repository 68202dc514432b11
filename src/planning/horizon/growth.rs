//! Carries one stage's bounds over to a later stage that is the same but larger.
//!
//! If every load and capacity is s ≥ 1 times as large, then any dispatch divided by s is one of the earlier
//! period, so Q ≥ s · the earlier Q on every network. Most nodes that were closed then need no solve again.

use crate::operation::Grid;
use crate::operation::dispatch::copper_plate_cost;
use crate::planning::problem::{Stage, is_within};
use crate::planning::stage::{Domain, Node};

/// Nodes that hold every allowed network of the `later` domain, made from those that hold the `earlier` one's.
/// `scenario` is any of the later period. None if the stages are not so related.
pub fn carry_over(
    grid: &Grid,
    (earlier, from, nodes): (&Stage, &Domain, &[Node]),
    (later, to, scenario): (&Stage, &Domain, &[usize]),
) -> Option<Vec<Node>> {
    let ratio = grid.growth(earlier.period, later.period)? * later.operate / earlier.operate;
    let mut affordable = Domain { least: from.least.clone(), cap: from.cap, ..to.clone() };
    affordable.drop_unaffordable(grid);
    if !(from.floor <= to.floor && is_within(&from.least, &to.least) && is_within(&affordable.most, &from.most)) {
        return None;
    }
    let floor = later.operate * copper_plate_cost(grid, later.period, scenario, 0..grid.conditions.len());
    let without_network = |investment: f64| floor + later.invest * investment;

    let slope = later.invest - ratio * earlier.invest;
    let carried = nodes.iter().map(|node| {
        // The cost is above two lines in the investment. The least of their maximum is at an end, or where they cross.
        let (domain, start) = (node.within(from), ratio * node.bound);
        let (least, most) = (grid.investment(&domain.least), grid.investment(&domain.most).min(from.cap));
        let crossing = ((start - floor) / (later.invest - slope)).min(most).max(least);
        let bounds = [least, crossing, most.max(least)].map(|at| without_network(at).max(start + slope * at));
        Node { bound: bounds.into_iter().fold(f64::INFINITY, f64::min), ..node.clone() }
    });
    // One more node stands for the networks that the earlier stage could not afford.
    let dearer = (to.cap > from.cap).then(|| Node { bound: without_network(from.cap), ..Node::root() });
    Some(carried.chain(dearer).collect())
}
