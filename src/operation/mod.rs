//! One year on a fixed network: dispatch, worst case and its bound.
//!
//! Power and prices are in the units of [`Grid`](crate::case::Grid), so a dispatch's cost is in
//! multiples of `Grid::money`. Angles are in radians.

mod angle_form;
mod ascent;
mod dispatch;
mod dualised;
pub mod equations;
mod policy;
mod proof;
mod region;
mod responders;
#[cfg(test)]
mod tests;
mod topology;
mod uncertainty;

pub use angle_form::imbalance;
pub use ascent::{Ascent, Effort, Worst};
pub use dispatch::{Dispatch, Dispatcher};
pub use dualised::worst_by_dual;
pub use policy::policy_bound;
pub use proof::prove;
pub use responders::POLICY_LEVELS;
