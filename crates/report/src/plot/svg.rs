//! The SVG file: plotters' drawing, nested unchanged between the elements that it cannot write.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::bitmap::encode_png;
use super::canvas::Layers;
use super::geometry::{PIXELS_PER_UNIT, Point, Rect, pixels, to_pixel};
use super::model::Result;
use super::picture::Picture;
use crate::printable::escape;

/// The whole file. `drawing` is plotters' `<svg>` element, in backend pixels. The view box scales
/// it down to `width` by `height` layout units.
pub fn file(drawing: &str, layers: &Layers, (width, height): (u32, u32)) -> Result<String> {
    let images = layers.pictures.iter().map(image).collect::<Result<String>>()?;
    let tooltips = String::from_iter(layers.tooltips.iter().map(tooltip));
    let (view_width, view_height) = (width * PIXELS_PER_UNIT, height * PIXELS_PER_UNIT);
    Ok(format!(
        "<svg width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {view_width} {view_height}\" xmlns=\"http://www.w3.org/2000/svg\">\n\
         <rect width=\"{view_width}\" height=\"{view_height}\" fill=\"#FFFFFF\"/>\n\
         {images}{drawing}{tooltips}</svg>\n"
    ))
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
