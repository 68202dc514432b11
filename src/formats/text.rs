//! Text: its encoding, the spelling of ids and numbers, and hints for misspelt names.

use std::borrow::Cow;

/// The characters of Windows-1252's bytes 0x80 to 0x9F. Its other bytes are their own code points.
/// A crate of encodings would add all its other tables to the page's download.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
/// The most characters of a user's text that a message repeats.
const MOST_QUOTED: usize = 60;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
/// The second part is a notice, where the encoding had to be guessed.
pub fn decode(bytes: &[u8]) -> (Cow<'_, str>, Option<&'static str>) {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        (Cow::Owned(String::from_utf16_lossy(&units)), None)
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => (text.trim_start_matches('\u{feff}').into(), None),
            Err(_) => {
                let notice = "The file is not UTF-8, so it was read as Windows-1252. Check any accented names.";
                (as_windows_1252(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)).into(), Some(notice))
            }
        },
    }
}

/// Where most accents are UTF-8, only the stray bytes are read as Windows-1252.
fn as_windows_1252(bytes: &[u8]) -> String {
    let letter = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => char::from(byte),
    };
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if 2 * stray >= bytes.iter().filter(|byte| !byte.is_ascii()).count() {
        return bytes.iter().map(letter).collect();
    }
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(letter))).collect()
}

/// An id without padding, and `3` for a spreadsheet's `3.0`.
pub fn plain_id(id: &str) -> &str {
    let id = id.trim();

    match id.split_once(['.', ',']) {
        // Three zeros may be a thousand.
        Some((whole, zeros)) if is_digits(whole) && matches!(zeros, "0" | "00") => whole,
        _ => id,
    }
}

/// The shortest text that reads back as exactly `number`.
pub fn spelled(number: f64) -> String {
    match number.abs() {
        0.0 => "0".into(),
        1e-6..1e16 => number.to_string(),
        _ => format!("{number:e}"),
    }
}

/// `number` × 10^`power`, rounded once, so that 7% is exactly 0.07.
pub fn shifted(number: f64, power: i32) -> f64 {
    if power == 0 { number } else { format!("{number}e{power}").parse().unwrap_or(number) }
}

/// `number` to 12 significant digits, which drops the dust that arithmetic leaves.
pub fn tidied(number: f64) -> f64 {
    format!("{number:.11e}").parse().unwrap_or(number)
}

/// A user's text in quotes, cut short if it is long.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(MOST_QUOTED).collect();
    format!("\"{shown}{}\"", if shown.len() < text.len() { "…" } else { "" })
}

/// Letters and digits alone, in lower case: what two spellings of a name have in common.
pub fn folded(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).map(|letter| letter.to_ascii_lowercase()).collect()
}

/// The known name that is most like `name`, and how alike they are, from 0 to 1.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let name: String = folded(name).chars().take(MOST_QUOTED).collect();
    let scored = known.into_iter().map(|known| (known, strsim::jaro_winkler(&name, &folded(known))));
    scored.reduce(|best, next| if next.1 > best.1 { next } else { best })
}

/// `a, b, c and 4 more`
pub fn some_of(names: &[String]) -> String {
    const MOST_NAMED: usize = 5;
    match names.len().saturating_sub(MOST_NAMED) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..MOST_NAMED].join(", ")),
    }
}

/// A title as the start of a file's name, such as `garver-6-bus`.
pub fn file_stem(title: &str) -> String {
    let words: Vec<_> = title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem: String = words.join("-").chars().take(MOST_QUOTED).map(|letter| letter.to_ascii_lowercase()).collect();
    if stem.is_empty() { "case".into() } else { stem }
}

/// Whether `text` is one digit or more, and nothing else.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
