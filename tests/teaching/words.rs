//! The markup of exercises, and the glossary.

use std::path::Path;

use gridwright::teaching::{glossary, prose};
use proptest::prelude::*;

#[test]
fn paragraphs_lists_and_bold_are_marked_up() {
    assert_eq!(
        prose::html("One\n**two**\n\n- `a`\n- b"),
        "<p>One <strong>two</strong></p><ul><li><code>a</code></li><li>b</li></ul>"
    );
}

#[test]
fn only_the_first_whole_use_of_a_term_is_marked() {
    let html = prose::glossed("A business has Worst cases, and a worst case. **");
    assert_eq!(
        html,
        "A business has <span data-term=\"worst-case\" tabindex=\"0\">Worst cases</span>, and a worst case. **"
    );
}

#[test]
fn only_a_plain_built_in_name_becomes_a_link() {
    assert!(prose::html("`#exercise=flows`").contains("<a href=\"#exercise=flows\">"));
    assert!(!prose::html("`#exercise=\" onclick=\"x`").contains("<a"));
}

#[test]
fn every_term_that_the_page_marks_is_in_the_glossary() {
    fn keys(folder: &Path, found: &mut Vec<String>) {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                keys(&path, found);
                continue;
            }
            let source = std::fs::read_to_string(path).unwrap();
            let uses = ["<Term of=\"", " term(\"", " term: \""].iter().flat_map(|start| source.split(start).skip(1));
            found.extend(uses.filter_map(|rest| rest.split('"').next()).map(String::from));
        }
    }
    let mut found = Vec::new();
    keys(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/app"), &mut found);
    assert!(!found.is_empty());
    found.retain(|key| glossary::find(key).is_none());
    assert_eq!(found, [""; 0]);
}

proptest! {
    #[test]
    fn no_text_becomes_an_element_of_its_own(pieces in prop::collection::vec(prop::sample::select(vec![
        "<img>", "**", "`", "\n", "\n\n", "- ", "## ", "|", " ", "Γᴳ", "ñ", "bus", "#case=", "\"", "&",
    ]), 0..30)) {
        let text = pieces.concat();
        prop_assert!(!prose::html(&text).contains("<img") && !prose::glossed(&text).contains("<img"));
    }
}
