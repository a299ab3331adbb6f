//! The embedded font: it measures all text, and draws the text of a PNG and a PDF.

use ab_glyph::{Font as _, FontRef, OutlinedGlyph, point};
use plotters_backend::text_anchor::{HPos, Pos, VPos};

use super::model::{PlotError, Result};
use crate::printable::{composed, is_control, spell_out};

/// An SVG only names its fonts. The fallbacks are no wider than the embedded one.
pub const FAMILY: &str = "Noto Sans, Arial, Helvetica, Liberation Sans, sans-serif";

/// Plotters' font size for text whose em is 1. Its SVG backend divides every size by this.
pub const PLOTTERS_SIZE_PER_EM: f64 = 1.24;

/// In every method, `size` is the size of an em.
pub struct Font(FontRef<'static>);

impl Font {
    pub fn embedded() -> Result<Font> {
        let font = FontRef::try_from_slice(ttf_noto_sans::REGULAR);
        font.map(Font).map_err(|_| PlotError::new("the built-in font is damaged"))
    }

    /// Escapes the characters that the font lacks. If the text is then wider than `max_width`,
    /// replaces its middle with an ellipsis. A mark in brackets at its end stays whole, if it can.
    pub fn fit(&self, text: &str, size: f64, max_width: f64) -> String {
        let text = composed(text);
        let text = spell_out(&text, |c| is_control(c) || self.glyph(c) == 0);
        if self.width(&text, size) <= max_width {
            return text.into_owned();
        }
        let room = max_width - self.width("…", size);
        let mark = text.rfind(" (").map(|at| self.width(&text[at..], size) + 0.01);
        let of_tail = mark.filter(|mark| *mark < room).unwrap_or(0.0).max(room / 2.0);
        let take = |characters: &mut dyn Iterator<Item = char>, most: f64| {
            let mut width = 0.0;
            Vec::from_iter(characters.take_while(|character| {
                width += self.advance(*character) * size;
                width <= most
            }))
        };
        let (head, tail) =
            (take(&mut text.chars(), room - of_tail), take(&mut text.chars().rev(), of_tail));
        head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
    }

    /// Breaks text at spaces into lines no wider than `max_width`.
    pub fn wrap(&self, text: &str, size: f64, max_width: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ').map(|word| self.fit(word, size, max_width)) {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}"), size) <= max_width => {
                    line.extend([" ", &word]);
                }
                _ => lines.push(word),
            }
        }
        lines
    }

    pub fn width(&self, text: &str, size: f64) -> f64 {
        text.chars().map(|character| self.advance(character)).sum::<f64>() * size
    }

    /// The font's number for a character, or 0 if it has none.
    pub fn glyph(&self, character: char) -> u16 {
        self.0.glyph_id(character).0
    }

    /// Where the baseline of a text starts, from its anchor and before any rotation.
    pub fn origin(&self, text: &str, size: f64, anchor: Pos) -> (f64, f64) {
        let width = self.width(text, size);
        let start = match anchor.h_pos {
            HPos::Left => 0.0,
            HPos::Center => -width / 2.0,
            HPos::Right => -width,
        };
        // In ems: the height of an ascender, half that of a digit, and the depth of a descender.
        let baseline = match anchor.v_pos {
            VPos::Top => 0.76,
            VPos::Center => 0.36,
            VPos::Bottom => -0.24,
        };
        (start, baseline * size)
    }

    /// The glyphs of a text whose baseline starts at `(x, y)`. Spaces have none.
    pub fn glyphs(&self, text: &str, size: f64, (mut x, y): (f64, f64)) -> Vec<OutlinedGlyph> {
        // ab_glyph scales by the height of a line.
        let scale = (size * self.ems(self.0.height_unscaled())) as f32;
        let mut glyphs = Vec::new();
        for character in text.chars() {
            let position = point(x as f32, y as f32);
            let glyph = self.0.glyph_id(character).with_scale_and_position(scale, position);
            glyphs.extend(self.0.outline_glyph(glyph));
            x += self.advance(character) * size;
        }
        glyphs
    }

    /// In ems.
    fn advance(&self, character: char) -> f64 {
        self.ems(self.0.h_advance_unscaled(self.0.glyph_id(character)))
    }

    fn ems(&self, font_units: f32) -> f64 {
        f64::from(font_units / self.0.units_per_em().unwrap_or(1000.0))
    }
}
