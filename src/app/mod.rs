//! The Leptos page. It holds no mathematics.
