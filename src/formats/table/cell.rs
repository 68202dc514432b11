//! From a cell to a field's value, for numbers written in any of the usual ways.

use super::sheet::{Cell, unguarded};
use super::units::{is_currency, power_of};
use crate::formats::schema::{Field, Kind, Unit};
use crate::formats::text::{is_digits, plain_id, quoted, shifted};
use crate::formats::value::Value;

const GROUP_SIGNS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const NO_LIMIT: [&str; 5] = ["none", "unlimited", "inf", "infinity", "∞"];

/// What decides a number such as `1,200`, which may be 1.2 or 1200.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimals {
    /// The table's other numbers all have this decimal mark.
    Marked(char),
    /// A point is taken for a decimal mark, but a comma may be either.
    Points,
    /// Nothing does.
    Unknown,
}

impl Decimals {
    /// What `cells` show, or `otherwise` if none of them tells.
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell>, otherwise: Self) -> Self {
        let texts = cells.filter_map(|cell| if let Cell::Text(text) = cell { Some(text) } else { None });
        let mut marks = texts.filter(|text| list_items(text).is_none()).filter_map(|text| evident_mark(split(text).1));
        match marks.next() {
            Some(first) if marks.all(|mark| mark == first) => Self::Marked(first),
            Some(_) => Self::Unknown,
            None => otherwise,
        }
    }
}

/// The value of `cell` for `field`, under a heading whose unit is 10^`power` of the field's.
pub fn value_of(cell: &Cell, field: &Field, power: i32, decimals: Decimals) -> Result<Value, String> {
    match (cell, field.unit()) {
        (Cell::Unusable(what), _) => Err(format!("the cell holds {what}")),
        _ if cell.is_blank() => Ok(Value::Empty),
        (_, None) => {
            let text = cell.shown();
            let plain = if field.kind == Kind::Words { text.trim() } else { plain_id(&text) };
            Ok(Value::Text(unguarded(&text).unwrap_or(plain).into()))
        }
        (Cell::Percent(fraction), Some(_)) => Ok(Value::Number(*fraction)),
        (Cell::Number(number), Some(_)) => finite(shifted(*number, power), cell).map(Value::Number),
        (_, Some(unit)) => {
            let text = cell.shown();
            let text = text.trim().trim_start_matches('\'');
            if field.default() == Value::Empty && NO_LIMIT.contains(&text.to_ascii_lowercase().as_str()) {
                return Ok(Value::Empty);
            }
            match list_items(text) {
                Some(items) => {
                    items.map(|item| number(item, unit, power, decimals)).collect::<Result<_, _>>().map(Value::List)
                }
                None => number(text, unit, power, decimals).map(Value::Number),
            }
        }
    }
}

/// The value of what a user has typed for `field`.
pub fn typed(text: &str, field: &Field) -> Result<Value, String> {
    value_of(&text.into(), field, 0, Decimals::Points)
}

/// The number typed into a box that shows `unit`, which may be typed too; none if the box is empty.
pub fn typed_number(text: &str, unit: &str) -> Result<Option<f64>, String> {
    let mut rest = text.trim();
    for word in unit.split_whitespace().filter(|word| !is_digits(word)) {
        rest = rest.strip_prefix(word).or(rest.strip_suffix(word)).unwrap_or(rest).trim();
    }
    (!text.trim().is_empty()).then(|| number(rest, Unit::Plain, 0, Decimals::Points)).transpose()
}

/// The items of `1; 2; 3`, or of `[1, 2, 3]`.
fn list_items(text: &str) -> Option<impl Iterator<Item = &str>> {
    let bracketed = text.trim().strip_prefix('[').map(|rest| rest.trim_end_matches(']'));
    let list = bracketed.or_else(|| text.contains(';').then_some(text))?;
    Some(list.trim_end().split_terminator(if list.contains(';') { ';' } else { ',' }))
}

fn number(text: &str, unit: Unit, power: i32, decimals: Decimals) -> Result<f64, String> {
    let not_a_number = || format!("{} is not a number", quoted(text.trim()));
    let (before, digits, after) = split(text);
    let mark = match (evident_mark(digits), digits.chars().find(|sign| matches!(sign, '.' | ',')), decimals) {
        (Some(mark), ..) | (None, _, Decimals::Marked(mark)) => mark,
        (None, None, _) | (None, Some('.'), Decimals::Points) => '.',
        (None, Some(sign), _) => {
            let (small, large) = (digits.replace(sign, "."), digits.replace(sign, ""));
            // Three decimals would look like thousands again.
            let plain = match small.trim_end_matches('0').trim_end_matches('.') {
                short if short != small || decimals == Decimals::Points => short.to_owned(),
                _ => format!("{small}0"),
            };
            return Err(format!("{} can be read in two ways; write {plain} or {large}", quoted(text.trim())));
        }
    };
    let size = ungrouped(digits, mark).and_then(|plain| plain.parse::<f64>().ok()).ok_or_else(not_a_number)?;
    let signs = before.matches(['-', '−', '–']).count();
    let written = before.replace(['-', '−', '–', '+'], "") + after;
    let own_power = power_of(unit, &written).filter(|_| signs < 2 && !after.contains('-')).ok_or_else(not_a_number)?;
    // A bare sign of currency leaves a heading's "thousands" in force.
    let power = if is_currency(&written) { power } else { own_power };
    finite(shifted(if signs == 1 { -size } else { size }, power), &text.into())
}

fn finite(number: f64, cell: &Cell) -> Result<f64, String> {
    if number.is_finite() { Ok(number) } else { Err(format!("{} is too large", quoted(&cell.shown()))) }
}

/// What stands before the digits, the digits with their marks and exponent, and what follows.
fn split(text: &str) -> (&str, &str, &str) {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let (Some(first), Some(last)) = (text.find(is_digit), text.rfind(is_digit)) else { return (text, "", "") };
    let start = if text[..first].ends_with(['.', ',']) { first - 1 } else { first };
    (&text[..start], &text[start..=last], &text[last + 1..])
}

/// The decimal mark that `digits` must be using, if there is only one way to read them.
fn evident_mark(digits: &str) -> Option<char> {
    let at = digits.rfind(['.', ','])?;
    let (whole, mark, fraction) = (&digits[..at], char::from(digits.as_bytes()[at]), &digits[at + 1..]);
    let could_group = is_digits(whole) && whole.len() <= 3 && !whole.starts_with('0');
    match whole.contains(mark) {
        true => Some(if mark == '.' { ',' } else { '.' }),
        false => (!(could_group && fraction.len() == 3 && is_digits(fraction))).then_some(mark),
    }
}

/// `digits` as Rust reads them; none unless thousands are grouped in threes, or as in India.
fn ungrouped(digits: &str, mark: char) -> Option<String> {
    let (mantissa, exponent) = digits.split_at(digits.find(['e', 'E']).unwrap_or(digits.len()));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole.split(|sign| GROUP_SIGNS.contains(&sign) || matches!(sign, '.' | ',')).collect();
    let is_grouped_well = match groups.as_slice() {
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len()) && last.len() == 3 && middle.iter().all(|group| matches!(group.len(), 2 | 3))
        }
        _ => true,
    };
    is_grouped_well.then(|| format!("{}.{fraction}{exponent}", groups.concat()))
}

#[cfg(test)]
mod tests {
    use super::typed_number;

    #[test]
    fn a_box_takes_a_number_as_the_page_prints_it_and_refuses_what_is_in_doubt() {
        let read = |text| typed_number(text, "€\u{a0}M");
        assert_eq!(
            ["€104,310.824 M", " 1,5", "−2", "1 200"].map(read),
            [104_310.824, 1.5, -2.0, 1200.0].map(|n| Ok(Some(n)))
        );
        assert_eq!(read(" "), Ok(None));
        assert_eq!(read("1,500"), Err("\"1,500\" can be read in two ways; write 1.5 or 1500".into()));
        assert!(["NaN", "1e999", "50 k", "5 MW", "M"].map(read).iter().all(Result::is_err));
        assert_eq!(typed_number("13", "of 3"), Ok(Some(13.0)));
    }
}
