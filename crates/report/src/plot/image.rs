//! From a figure to the bytes of a file.

use std::path::Path;

use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};

use super::canvas::{Canvas, FINE, done};
use super::figure::Layout;
use super::font::Font;
use super::model::Figure;

/// A way to store a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageFormat {
    /// Vectors, with text as text.
    Svg,
    /// Pixels.
    Png,
}

impl ImageFormat {
    /// The format of a file whose name ends in `.svg` or `.png`.
    pub fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            _ => None,
        }
    }
}

/// Why a figure could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot draw the plot: {0}")]
pub struct PlotError(String);

impl PlotError {
    pub(super) fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

impl Figure {
    /// The whole image file. The same figure always gives the same bytes.
    pub fn render(&self, format: ImageFormat) -> Result<Vec<u8>, PlotError> {
        let font = Font::get().ok_or_else(|| PlotError::new("the built-in font is damaged"))?;
        let layout = Layout::new(self, font)?;
        let (width, height) = layout.size();
        let fine = (width * FINE, height * FINE);
        let (svg_images, svg_tips) = Default::default();
        match format {
            ImageFormat::Svg => {
                let mut svg = String::new();
                let area = SVGBackend::with_string(&mut svg, fine).into_drawing_area();
                let canvas = Canvas { area, format, font, svg_images, svg_tips };
                layout.draw(&canvas)?;
                let (images, tips) = (canvas.svg_images.take(), canvas.svg_tips.take());
                drop(canvas);
                // Pictures lie over the first shape, which is the page, and under the rest.
                let svg = svg.replacen("/>\n", &format!("/>\n{images}"), 1);
                let svg = svg.replacen("</svg>", &format!("{tips}</svg>"), 1);
                // The view box stays fine, and the image gets its true size.
                let size = |(width, height)| format!(r#"width="{width}" height="{height}""#);
                Ok(svg.replacen(&size(fine), &size((width, height)), 1).into_bytes())
            }
            ImageFormat::Png => {
                let mut pixels = vec![0; 3 * fine.0 as usize * fine.1 as usize];
                let area = BitMapBackend::with_buffer(&mut pixels, fine).into_drawing_area();
                layout.draw(&Canvas { area, format, font, svg_images, svg_tips })?;
                png(&halved(&pixels, fine.0 as usize), fine.0 / 2, fine.1 / 2)
            }
        }
    }
}

/// Averages each square of four pixels, which smooths the edges that plotters leaves jagged.
fn halved(pixels: &[u8], width: usize) -> Vec<u8> {
    let mut small = Vec::with_capacity(pixels.len() / 4);
    for rows in pixels.chunks_exact(6 * width) {
        let (upper, lower) = rows.split_at(3 * width);
        for (a, b) in upper.as_chunks::<6>().0.iter().zip(lower.as_chunks::<6>().0) {
            let sum =
                |c: usize| [a[c], a[c + 3], b[c], b[c + 3]].map(u16::from).iter().sum::<u16>();
            small.extend([0, 1, 2].map(|channel| (sum(channel) / 4) as u8));
        }
    }
    small
}

pub(super) fn png(pixels: &[u8], width: u32, height: u32) -> Result<Vec<u8>, PlotError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_filter(png::Filter::Up);
    let mut writer = encoder.write_header().map_err(PlotError::new)?;
    done(writer.write_image_data(pixels).and_then(|()| writer.finish()))?;
    Ok(file)
}
