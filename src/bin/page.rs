//! The web page.

fn main() {
    gridwright::app::start();
}
