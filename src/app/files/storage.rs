//! The browser's local storage, which may be full or blocked.

use leptos::prelude::*;
use web_sys::Storage;

use crate::app::state::{App, Notice, Tone};

const FULL: &str = "This browser’s storage is full, so your work is not being saved. \
                    Export it as a file, or delete some of your cases under Open.";
const BLOCKED: &str = "This browser blocks storage, so your work is not being saved. Export it as a file.";

/// What is kept under `key`; none if nothing is, or storage is blocked.
pub fn get(key: &str) -> Option<String> {
    storage()?.get_item(key).ok()?
}

/// Keeps `value` under `key`, or warns that it cannot. Tells which.
pub fn set(app: App, key: &str, value: &str) -> bool {
    let warning = match storage().map(|storage| storage.set_item(key, value)) {
        Some(Ok(())) => return true,
        Some(Err(_)) => FULL,
        None => BLOCKED,
    };
    if !untrack(|| app.notices.shown()).contains(&Notice { tone: Tone::Warning, text: warning.into() }) {
        app.notices.say(Tone::Warning, warning);
    }
    false
}

/// Forgets what is kept under `key`.
pub fn remove(key: &str) {
    let _ = storage().map(|storage| storage.remove_item(key));
}

/// All keys, other programs' too.
pub fn keys() -> Vec<String> {
    let Some(storage) = storage() else { return Vec::new() };
    (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?).collect()
}

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}
