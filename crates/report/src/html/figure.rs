//! A plot on the page: drawn for a wide screen and for a narrow one, and as data for the script.

use std::io::{self, Write};

use super::codecs::Codecs;
use super::table::write_note;
use crate::plot::{Figure, ImageFormat, PlotError};
use crate::printable::escape;

/// In CSS pixels: a phone's screen, less the page's margins.
const NARROW_WIDTH: u32 = 360;

#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    title: String,
    wide: String,
    narrow: String,
    /// Absent if the filter cannot change it.
    data: Option<String>,
    notes: Vec<String>,
}

impl Plot {
    pub fn new(figure: &Figure, codecs: &Codecs) -> Result<Self, PlotError> {
        let svg = |figure: &Figure| {
            figure.render(ImageFormat::Svg).map(|svg| String::from_utf8_lossy(&svg).into_owned())
        };
        // The page sets the text, so that it wraps to any width.
        let (drawing, title, notes) = figure.clone().without_text();
        Ok(Self {
            title,
            wide: svg(&drawing)?,
            narrow: svg(&drawing.with_size(NARROW_WIDTH, None))?,
            data: figure.data(|codec| codecs.number(codec)).map(|data| data.to_string()),
            notes,
        })
    }

    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        let Self { title, wide, narrow, data, notes } = self;
        let data = data.as_ref().map(|data| format!(" data-panels=\"{}\"", escape(data)));
        writeln!(
            output,
            "<figure><figcaption>{}</figcaption>\n<div class=\"plot\"{}>\n\
             <div class=\"wide\">{wide}</div>\n<div class=\"narrow\">{narrow}</div>\n</div>",
            escape(title),
            data.unwrap_or_default()
        )?;
        notes.iter().try_for_each(|note| write_note(note, output))?;
        writeln!(output, "</figure>")
    }
}
