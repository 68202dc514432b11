//! The page's worker for .xlsx files, loaded on first use.

fn main() {
    wasm_bindgen::throw_str("this build reads no workbooks");
}
