//! Line icons on a 16-pixel grid.

use leptos::prelude::*;

/// A decorative icon; its button needs a label of its own.
#[component]
pub fn Icon(
    /// One of the names in `outline`.
    name: &'static str,
) -> impl IntoView {
    view! {
        <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
            <path d=outline(name) />
        </svg>
    }
}

fn outline(name: &str) -> &'static str {
    match name {
        "close" => "M4 4l8 8M12 4l-8 8",
        "check" => "M3 8.5l3.2 3.2L13 4.5",
        "plus" => "M8 3v10M3 8h10",
        "minus" => "M3 8h10",
        "fit" => "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
        "enlarge" => "M9.5 2.5h4v4M13.5 2.5L9.3 6.7M6.5 13.5h-4v-4M2.5 13.5l4.2-4.2",
        "play" => "M5 3v10l8-5z",
        "pause" => "M5.5 3.5v9M10.5 3.5v9",
        "stop" => "M4 4h8v8H4z",
        "undo" => "M5.5 3L2.5 6l3 3M2.5 6H10a3.5 3.5 0 010 7H7",
        "redo" => "M10.5 3l3 3-3 3M13.5 6H6a3.5 3.5 0 000 7h3",
        "down" => "M4 6l4 4 4-4",
        "left" => "M10 4L6 8l4 4",
        "right" => "M6 4l4 4-4 4",
        "open" => "M2 12.5v-9h4l1.5 2H14v7z",
        "share" => "M6.5 9.5l3-3M7 4.5l1-1a3.2 3.2 0 014.5 4.5l-1 1M9 11.5l-1 1A3.2 3.2 0 013.5 8l1-1",
        "download" => "M8 2.5v8M4.5 7L8 10.5 11.5 7M3 13.5h10",
        "table" => "M2.5 3h11v10h-11zM2.5 6.5h11M6.5 6.5V13",
        "trash" => "M3 4.5h10M6 4.5v-2h4v2M4.5 4.5l.5 9h6l.5-9",
        "lock" => "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 015 0v2.5",
        "warning" => "M8 2.5l6 11H2zM8 7v3M8 11.8v.1",
        "theme" => "M8 2.5a5.5 5.5 0 100 11 5.5 5.5 0 000-11zM8 2.5v11M10 3v10M12 4.5v7",
        _ => "M8 2a6 6 0 100 12A6 6 0 008 2zM8 7.5V11M8 5.2v.1",
    }
}
