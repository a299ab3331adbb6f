//! The embedded font, and text made fit to draw in it.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef};
use plotters::style::{FontStyle, register_font};

use crate::printable::{is_control, spell_out};

/// An SVG names fonts and holds none. The fallbacks are no wider than the one that we measure.
pub const FAMILY: &str = "Noto Sans, Arial, Helvetica, Liberation Sans, sans-serif";

pub struct Font(FontRef<'static>);

impl Font {
    pub fn get() -> Option<&'static Font> {
        static FONT: LazyLock<Option<Font>> = LazyLock::new(|| {
            register_font(FAMILY, FontStyle::Normal, ttf_noto_sans::REGULAR).ok()?;
            FontRef::try_from_slice(ttf_noto_sans::REGULAR).ok().map(Font)
        });
        FONT.as_ref()
    }

    /// Spells out what the font cannot show, and cuts the middle out of text wider than `room`.
    pub fn fit(&self, text: &str, size: f64, room: f64) -> String {
        let text = spell_out(text, |c| is_control(c) || self.0.glyph_id(c).0 == 0);
        if self.width(&text, size) <= room {
            return text.into_owned();
        }
        let half = (room - self.width("…", size)) / 2.0;
        let part = |characters: &mut dyn Iterator<Item = char>| -> Vec<char> {
            let mut used = 0.0;
            let fits = |character: &char| {
                used += self.advance(*character) * size;
                used <= half
            };
            characters.take_while(fits).collect()
        };
        let (head, tail) = (part(&mut text.chars()), part(&mut text.chars().rev()));
        head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
    }

    pub fn width(&self, text: &str, size: f64) -> f64 {
        text.chars().map(|character| self.advance(character)).sum::<f64>() * size
    }

    /// In ems, as are the next two.
    pub fn advance(&self, character: char) -> f64 {
        self.ems(self.0.h_advance_unscaled(self.0.glyph_id(character)))
    }

    pub fn left_bearing(&self, character: char) -> f64 {
        self.ems(self.0.h_side_bearing_unscaled(self.0.glyph_id(character)))
    }

    pub fn line_height(&self) -> f64 {
        self.ems(self.0.height_unscaled())
    }

    fn ems(&self, units: f32) -> f64 {
        f64::from(units / self.0.units_per_em().unwrap_or(1000.0))
    }
}
