//! Escaping for HTML and SVG.

use std::borrow::Cow;

use crate::printable::{is_control, spell_out};

/// Spells out controls, and the two characters that XML forbids.
pub(crate) fn readable(text: &str) -> Cow<'_, str> {
    spell_out(text, |c| is_control(c) || matches!(c, '\u{fffe}' | '\u{ffff}'))
}

/// Makes text safe in an element or a quoted attribute, of HTML or of SVG.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in readable(text).chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            _ => escaped.push(character),
        }
    }
    escaped
}
