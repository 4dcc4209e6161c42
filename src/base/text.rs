//! Numbers and users' text, made fit to show.

use std::borrow::Cow;
use std::fmt::Write;

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// For showing: it prints with no more decimals than that, and never as "-0".
pub(crate) fn rounded_to(value: f64, decimals: u32) -> f64 {
    let steps = 10_u64.pow(decimals) as f64;
    (value * steps).round() / steps + 0.0
}

/// A measure with grouped thousands and a fixed number of decimals.
pub(crate) fn decimal(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
    let sign = if value < 0.0 && text.bytes().any(|b| (b'1'..=b'9').contains(&b)) { "-" } else { "" };
    whole.parse().map_or_else(|_| format!("{value:e}"), |whole| format!("{sign}{}{fraction}", grouped(whole)))
}

/// The same with its sign, which zero has not.
pub(crate) fn signed(value: f64, decimals: usize) -> String {
    let text = decimal(value, decimals);
    if value > 0.0 && text != decimal(0.0, decimals) { format!("+{text}") } else { text }
}

/// A JSON value for people: a string without its quotes, and a number that was once a 32-bit float
/// without the digits that widening gave it.
pub(crate) fn plain(value: &serde_json::Value) -> String {
    match (value.as_str(), value.as_f64().filter(|_| value.is_f64())) {
        (Some(text), _) => text.to_owned(),
        (_, Some(number)) if f64::from(number as f32) == number && value.to_string().len() > 12 => {
            (number as f32).to_string()
        }
        _ => value.to_string(),
    }
}

/// `1 face`, `2 faces`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// Escapes what would steer a terminal or break a line, so that a file's text stays text.
pub(crate) fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            let _ = write!(out, "{}", c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// A CSV field that no spreadsheet takes for a formula.
pub(crate) fn spreadsheet_safe(text: &str) -> String {
    let risky = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if risky { format!("'{text}") } else { text.to_owned() }
}

/// `text` as a JSON string.
pub(crate) fn quoted(text: &str) -> String {
    json_text(text)
}

/// For values that JSON can always hold.
pub(crate) fn json_text(value: &(impl serde::Serialize + ?Sized)) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

/// JSON with each bare `NaN` and `Infinity` turned into `null`.
pub(crate) fn strict_json(json: &str) -> Cow<'_, str> {
    if !json.contains("NaN") && !json.contains("Infinity") {
        return json.into();
    }
    let mut out = String::with_capacity(json.len());
    let (mut rest, mut in_string, mut escaped) = (json, false, false);
    while let Some(c) = rest.chars().next() {
        let word = ["NaN", "-NaN", "Infinity", "-Infinity"]
            .into_iter()
            .find(|word| !in_string && rest.starts_with(word));
        out.push_str(if word.is_some() { "null" } else { &rest[..c.len_utf8()] });
        rest = &rest[word.map_or(c.len_utf8(), str::len)..];
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
    }
    out.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_in_thousands() {
        assert_eq!(grouped(1_234_567), "1,234,567");
        assert_eq!(decimal(-1234.567, 1), "-1,234.6");
        assert_eq!(decimal(-0.0001, 2), "0.00");
    }

    #[test]
    fn only_bare_nan_becomes_null() {
        assert_eq!(strict_json(r#"[NaN,"a\"NaN",-Infinity]"#), r#"[null,"a\"NaN",null]"#);
    }

    #[test]
    fn text_cannot_steer_a_terminal_or_a_spreadsheet() {
        assert_eq!(printable("a\x1b[2J\nß"), "a\\u{1b}[2J\\nß");
        assert_eq!(spreadsheet_safe(" =1+1"), "' =1+1");
        assert_eq!(spreadsheet_safe("a=b"), "a=b");
    }
}
