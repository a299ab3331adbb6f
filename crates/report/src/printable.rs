//! Makes text safe for a terminal, for HTML and for SVG.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// Makes text safe to print on one line of a terminal.
///
/// Control characters, and the invisible ones that reorder or break a line, are spelt out as in
/// Rust: `\n`, `\u{1b}`, `\u{202e}`. All other text stays as it is.
pub fn printable(text: &str) -> Cow<'_, str> {
    spell_out(text, is_control)
}

/// Joins each letter to its accents, which the file names of a Mac keep apart.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfc().collect() }
}

/// Spells out the characters that `unwanted` picks.
pub(crate) fn spell_out(text: &str, unwanted: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&unwanted) {
        return text.into();
    }
    let mut spelt = String::with_capacity(2 * text.len());
    for character in text.chars() {
        if unwanted(character) {
            spelt.extend(character.escape_default());
        } else {
            spelt.push(character);
        }
    }
    spelt.into()
}

/// Whether a terminal or an editor would act on this character instead of showing it.
pub(crate) fn is_control(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{61c}' | '\u{200e}' | '\u{200f}' // direction marks
            | '\u{2028}' | '\u{2029}' // line and paragraph separators
            | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' // embeddings, overrides, isolates
            | '\u{200b}' | '\u{feff}' // spaces with no width
        )
}

/// Spells out controls, and the two characters that XML forbids.
pub(crate) fn readable(text: &str) -> Cow<'_, str> {
    spell_out(text, |c| is_control(c) || matches!(c, '\u{fffe}' | '\u{ffff}'))
}

/// Makes text safe in an element or a quoted attribute, of HTML or of SVG.
pub(crate) fn escape(text: &str) -> String {
    let text = readable(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
