//! A paper's ways out of the page: its link and its file.

use leptos::prelude::*;

use super::parts::{button, group};
use crate::app::files::{self, ShareLink};
use crate::formats::json;
use crate::teaching::Paper;

const LONGEST_FILE_NAME: usize = 60;

/// The whole link to `paper`.
pub fn address(paper: &Paper) -> String {
    format!("{}#{}", files::page_address(), paper.to_fragment())
}

/// The link to `paper`, to copy or to scan.
pub fn share(paper: &Paper) -> AnyView {
    view! { <ShareLink address=Signal::stored(address(paper)) /> }.into_any()
}

/// The link to copy, a button for a file named after `name`, and `more` buttons.
pub fn outlet(paper: &Paper, name: &str, more: Vec<AnyView>) -> AnyView {
    let words: Vec<_> = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name: String = words.join("-").chars().take(LONGEST_FILE_NAME).collect();
    let text = paper.to_json();
    let download = move || {
        let laid_out = json::parse(&text).map_or_else(|_| text.clone(), |value| json::layout(&value));
        files::download(&format!("{name}.json"), laid_out.as_bytes());
    };
    let buttons = [button("", "Download the file", download)].into_iter().chain(more).collect();
    group("stack", vec![share(paper), group("row", buttons)])
}
