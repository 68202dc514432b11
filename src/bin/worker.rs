//! The page's solver.

fn main() {
    gridwright::worker::serve();
}
