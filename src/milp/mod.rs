//! The only place that names a solver.
