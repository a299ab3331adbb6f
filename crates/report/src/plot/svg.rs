//! The SVG file: plotters' drawing, nested unchanged between the elements that it cannot write.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::bitmap::encode_png;
use super::error::Result;
use super::geometry::{PIXELS_PER_UNIT, Point, Rect, pixels, to_pixel};
use super::picture::Picture;
use crate::xml::escape;

#[derive(Default)]
pub struct SvgLayers {
    /// Under the drawing. Plotters would write a `<rect>` for each pixel of a picture.
    images: String,
    /// Over the drawing. Plotters has no tooltips.
    tooltips: String,
}

impl SvgLayers {
    pub fn add_picture(&mut self, picture: &Picture, place: Rect) -> Result {
        let [(left, top), (right, bottom)] = place.pixel_corners();
        let (width, height) = (right - left, bottom - top);
        let (columns, rows) = (picture.columns as u32, picture.rows as u32);
        let png = BASE64_STANDARD.encode(encode_png(picture.pixels.as_flattened(), columns, rows)?);
        self.images += &format!(
            "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
             preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" \
             href=\"data:image/png;base64,{png}\"/>\n"
        );
        Ok(())
    }

    pub fn add_tooltip(&mut self, centre: Point, radius: f64, text: &str) {
        let ((x, y), radius, text) = (to_pixel(centre), pixels(radius), escape(text));
        self.tooltips += &format!(
            "<circle class=\"tip\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" fill-opacity=\"0\">\
             <title>{text}</title></circle>\n"
        );
    }

    /// The whole file. `drawing` is plotters' `<svg>` element, in backend pixels. The view box
    /// scales it down to `width` by `height` layout units.
    pub fn into_file(self, drawing: &str, (width, height): (u32, u32)) -> String {
        let Self { images, tooltips } = self;
        let (view_width, view_height) = (width * PIXELS_PER_UNIT, height * PIXELS_PER_UNIT);
        format!(
            "<svg width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {view_width} {view_height}\" xmlns=\"http://www.w3.org/2000/svg\">\n\
             <rect width=\"{view_width}\" height=\"{view_height}\" fill=\"#FFFFFF\"/>\n\
             {images}{drawing}{tooltips}</svg>\n"
        )
    }
}
