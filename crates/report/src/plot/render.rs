//! From a figure to the bytes of a file.

use std::cell::RefCell;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};

use super::bitmap::{Bitmap, downsample, encode_png};
use super::canvas::{Canvas, Layers};
use super::font::Font;
use super::geometry::{PIXELS_PER_UNIT, Point, Rect, pixels, to_pixel};
use super::layout::Layout;
use super::model::{Figure, Picture, PlotError, Result};
use super::pdf::{Drawing, PdfBackend};
use crate::printable::escape;

/// A way to store a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    /// Vectors, with text as text.
    Svg,
    /// Pixels.
    Png,
    /// Vectors, with the font embedded.
    Pdf,
}

impl ImageFormat {
    /// The format of a file whose name ends in `.svg`, `.png` or `.pdf`.
    pub fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            "pdf" => Some(Self::Pdf),
            _ => None,
        }
    }
}

impl Figure {
    /// The whole image file. The same figure always gives the same bytes.
    pub fn render(&self, format: ImageFormat) -> Result<Vec<u8>, PlotError> {
        let font = Font::embedded()?;
        let layout = Layout::new(self, &font)?;
        match format {
            ImageFormat::Svg => render_svg(&layout, &font).map(String::into_bytes),
            ImageFormat::Png => render_png(&layout, &font),
            ImageFormat::Pdf => render_pdf(&self.title, &layout, &font),
        }
    }
}

fn render_svg(layout: &Layout<'_>, font: &Font) -> Result<String> {
    let layers = RefCell::new(Layers::default());
    let mut drawing = String::new();
    let area = SVGBackend::with_string(&mut drawing, size_in_pixels(layout)).into_drawing_area();
    layout.draw(&Canvas { area, font, layers: Some(&layers) })?;
    // Plotters' element is nested unchanged between those that it cannot write. It is in backend
    // pixels, which the view box scales down to layout units.
    let images = layers.borrow().pictures.iter().map(image).collect::<Result<String>>()?;
    let tooltips = String::from_iter(layers.borrow().tooltips.iter().map(tooltip));
    let ((width, height), (view_width, view_height)) = (layout.size(), size_in_pixels(layout));
    Ok(format!(
        "<svg width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {view_width} {view_height}\" xmlns=\"http://www.w3.org/2000/svg\">\n\
         <rect width=\"{view_width}\" height=\"{view_height}\" fill=\"#FFFFFF\"/>\n\
         {images}{drawing}{tooltips}</svg>\n"
    ))
}

fn render_pdf(title: &str, layout: &Layout<'_>, font: &Font) -> Result<Vec<u8>> {
    let layers = RefCell::new(Layers::default());
    let (mut drawing, size) = (Drawing::new(), size_in_pixels(layout));
    let area = PdfBackend { drawing: &mut drawing, size, font }.into_drawing_area();
    layout.draw(&Canvas { area, font, layers: Some(&layers) })?;
    drawing.into_file(title, &layers.into_inner().pictures, size, font)
}

fn render_png(layout: &Layout<'_>, font: &Font) -> Result<Vec<u8>> {
    const WHITE: u8 = 0xff;
    let (width, height) = size_in_pixels(layout);
    let mut rgb = vec![WHITE; 3 * width as usize * height as usize];
    let inner = BitMapBackend::with_buffer(&mut rgb, (width, height));
    let area = Bitmap { inner, font }.into_drawing_area();
    layout.draw(&Canvas { area, font, layers: None })?;
    encode_png(&downsample(&rgb, width as usize), width / 2, height / 2)
}

fn size_in_pixels(layout: &Layout<'_>) -> (u32, u32) {
    let (width, height) = layout.size();
    (width * PIXELS_PER_UNIT, height * PIXELS_PER_UNIT)
}

fn image((picture, place): &(Picture, Rect)) -> Result<String> {
    let [(left, top), (right, bottom)] = place.pixel_corners();
    let (width, height) = (right - left, bottom - top);
    let (columns, rows) = (picture.columns as u32, picture.rows as u32);
    let png = BASE64_STANDARD.encode(encode_png(picture.pixels.as_flattened(), columns, rows)?);
    Ok(format!(
        "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
         preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" \
         href=\"data:image/png;base64,{png}\"/>\n"
    ))
}

fn tooltip((centre, radius, text): &(Point, f64, String)) -> String {
    let ((x, y), radius, text) = (to_pixel(*centre), pixels(*radius), escape(text));
    format!(
        "<circle class=\"tip\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" fill-opacity=\"0\">\
         <title>{text}</title></circle>\n"
    )
}
