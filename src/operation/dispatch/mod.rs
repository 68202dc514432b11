//! The cheapest way to run one condition on a fixed network: a DC optimal power flow, secured against outages.

pub mod angle_form;
mod big_m;
mod dispatcher;
mod lagrangian;
mod limits;
mod shift_factor_form;
mod solution;
mod warm_start;

pub use dispatcher::Dispatcher;
pub use lagrangian::{LagrangianBound, copper_plate_cost};
pub use limits::Limits;
pub use shift_factor_form::Basis;
pub use solution::Dispatch;
