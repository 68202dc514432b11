//! One stage on its own, by branch and cut. It never knows of the other stages.

mod active_set;
mod benders;
mod branching;
mod cut_sets;
mod domain;
mod master;
mod node;
mod tree;

pub use active_set::ActiveSet;
pub use domain::{Circuit, Domain};
pub use master::{Master, likely_formulations, network_size};
pub use node::Node;
pub use tree::{StageAnswer, StageProblem};
