//! Numbers as the page and the command line write them.

/// `value` with thousands separated and a true minus sign: `−1,234.50`.
pub fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return "–".into();
    }
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let is_zero = digits.bytes().all(|digit| matches!(digit, b'0' | b'.'));
    let mut text = String::from(if value < 0.0 && !is_zero { "−" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

/// To three significant digits, or to the unit if that is finer: `1.80`, `22.8`, `188,001`.
pub fn rounded(value: f64) -> String {
    let decimals = match value.abs() {
        size if size >= 99.95 || size == 0.0 => 0,
        size if size >= 9.995 => 1,
        _ => 2,
    };
    fixed(value, decimals)
}

/// To at most `decimals` places, without trailing zeros.
pub fn trimmed(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// A number for a text box: `-1234.5`.
pub fn typeable(value: f64) -> String {
    trimmed(value, if value.abs() < 0.1 { 9 } else { 3 }).replace(',', "").replace('−', "-")
}

/// `112.5 MW`
pub fn megawatts(value: f64) -> String {
    format!("{}\u{a0}MW", trimmed(value, 1))
}

/// `113 MW`, but `2.5 MW`.
pub fn whole_megawatts(value: f64) -> String {
    megawatts(if value.abs() >= 10.0 { value.round() } else { value })
}

/// A fraction as `0.4%`, to two significant digits where it is small.
pub fn percent(fraction: f64) -> String {
    let value = fraction * 100.0;
    let decimals = if value == 0.0 { 0.0 } else { (1.0 - value.abs().log10().floor()).clamp(0.0, 6.0) };
    format!("{}%", trimmed(value, decimals as usize))
}

/// The same for a bound, which rounding must not lower.
pub fn percent_at_most(fraction: f64) -> String {
    let grain = 10_f64.powf((fraction.abs().log10().floor() - 1.0).clamp(-8.0, -2.0));
    percent((fraction / grain - 1e-9).ceil() * grain)
}

/// `1 circuit`, `5 circuits`
pub fn counted(count: impl TryInto<u32>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u32::MAX);
    let ending = match noun.chars().last() {
        _ if count == 1 => "",
        Some('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", fixed(count.into(), 0))
}

/// `€22.8 M`
pub fn money(value: f64, currency: &str) -> String {
    let unit = MoneyUnit::fitting(value, currency);
    unit.around(&rounded(value / unit.size))
}

/// `€188,001.289 M`, for totals that differ only in their last digits.
pub fn exact_money(value: f64, currency: &str) -> String {
    let unit = MoneyUnit::fitting(value, currency);
    let digits = fixed(value / unit.size, if unit.size > 1.0 { 3 } else { 2 });
    unit.around(digits.strip_suffix(".000").or(digits.strip_suffix(".00")).unwrap_or(&digits))
}

/// `+€4.26 M`, for a difference.
pub fn signed_money(value: f64, currency: &str) -> String {
    format!("{}{}", if value >= 0.005 { "+" } else { "" }, money(value, currency))
}

/// `€70/MWh`
pub fn price(value: f64, currency: &str) -> String {
    let decimals = if value.abs() < 1000.0 { 2 } else { 0 };
    format!("{}/MWh", MoneyUnit::fitting(0.0, currency).around(&trimmed(value, decimals)))
}

/// Ones, thousands or millions of a currency, for a column or an axis.
#[derive(Clone, Debug, PartialEq)]
pub struct MoneyUnit {
    /// 1, 1,000 or 1,000,000.
    pub size: f64,
    symbol: String,
    suffix: &'static str,
}

impl MoneyUnit {
    /// The unit in which `value` reads best.
    pub fn fitting(value: f64, currency: &str) -> Self {
        let (size, suffix) = match value.abs() {
            size if size >= 999_500.0 => (1e6, "\u{a0}M"),
            size if size >= 10_000.0 => (1e3, "\u{a0}k"),
            _ => (1.0, ""),
        };
        let symbol = match currency.trim() {
            "EUR" => "€".into(),
            "USD" => "$".into(),
            "GBP" => "£".into(),
            sign if sign.chars().count() <= 1 => sign.into(),
            code => format!("{}\u{a0}", code.chars().take(12).collect::<String>()),
        };
        Self { size, symbol, suffix }
    }

    /// `€ M`
    pub fn name(&self) -> String {
        let name = format!("{}{}", self.symbol.trim(), self.suffix);
        if name.is_empty() { "currency".into() } else { name.trim().into() }
    }

    /// `value` in this unit, to three decimals.
    pub fn figure(&self, value: f64) -> String {
        fixed(value / self.size, 3)
    }

    fn around(&self, number: &str) -> String {
        let (sign, digits) = number.strip_prefix('−').map_or(("", number), |digits| ("−", digits));
        format!("{sign}{}{digits}{}", self.symbol, self.suffix)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_has_three_digits_and_a_unit() {
        let plain = |value, currency| money(value, currency).replace('\u{a0}', " ");
        assert_eq!(plain(22_775_000.0, "EUR"), "€22.8 M");
        assert_eq!(plain(-1_801_500.0, "EUR"), "−€1.80 M");
        assert_eq!(plain(999_999.0, "USD"), "$1.00 M");
        assert_eq!(plain(110_000.0, "CHF"), "CHF 110 k");
        assert_eq!(plain(0.0, ""), "0");
        assert_eq!(exact_money(188_001_288_655.0, "EUR"), "€188,001.289\u{a0}M");
    }

    #[test]
    fn what_rounds_to_zero_has_no_sign() {
        assert_eq!(fixed(-1e-9, 2), "0.00");
        assert_eq!(megawatts(-0.01), "0\u{a0}MW");
    }

    #[test]
    fn a_text_box_gets_plain_digits() {
        assert_eq!([-1234.5, 0.0004].map(typeable), ["-1234.5", "0.0004"]);
    }

    #[test]
    fn a_bound_is_rounded_up() {
        assert_eq!([0.012_04, 0.012, 0.000_031_1, 2.341].map(percent_at_most), ["1.3%", "1.2%", "0.0032%", "235%"]);
    }

    #[test]
    fn small_percentages_keep_two_digits() {
        assert_eq!(
            [percent(0.004), percent(0.000_123), percent(0.997), percent(0.0)],
            ["0.4%", "0.012%", "100%", "0%"]
        );
    }
}
