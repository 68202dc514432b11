//! The parts that every view is built from. Buttons, cards and notes are classes in `style/widgets.css`.

mod dialog;
mod fields;
mod figure;
mod icon;
pub mod parts;
mod table;

pub use dialog::{Dialog, Toasts};
pub use fields::{Busy, NumberField, Segmented};
pub use figure::{ChartFigure, ScheduleFigure, paint, pointer_in, tooltip, use_size, view_box};
pub use icon::Icon;
pub use table::{Cell, DataTable, Grid};
