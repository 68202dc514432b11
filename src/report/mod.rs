//! A result as data and as tables.

mod data;

pub use data::{
    Cause, Infeasibility, Iteration, IterationYear, Operation, Phase, Progress, Report, Status, Unserved, YearReport,
};
