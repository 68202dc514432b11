//! The only place that names a solver.
//!
//! Models are written with good_lp's expressions and always minimise. Keep each row's and each
//! column's coefficients within a ratio of 1e6.

mod boxed;
mod branching;
mod clock;
mod dual;
#[cfg(feature = "highs")]
mod highs;
mod micro;
mod model;
mod pseudocosts;
mod relaxation;
mod search;
mod sifting;

pub use boxed::{BoxedLp, BoxedVariable, Optimum};
pub use branching::{Candidate, Relaxed, branch};
pub use clock::Clock;
pub use dual::Dual;
pub use good_lp::{Constraint, Expression, Variable};
pub use model::{Model, Point, RangeRow, Row};
pub use pseudocosts::Pseudocosts;
pub use relaxation::Relaxation;
use search::MipResult;
pub use search::{Ending, Search, Solver, SolverError};
