//! Draws at positions on the page, in layout units.

use std::cell::RefCell;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::font::Font;
use super::geometry::{Point, Rect, pixels, to_pixel};
use super::model::{Picture, PlotError, Result};
use super::style::{stroke, text_style};

/// Which part of a text lies at its position. Across the line, text is always centred.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of text that reads upwards.
    MiddleRotated,
}

/// The size of an em, and a colour.
pub type Type = (f64, RGBColor);

pub struct Canvas<'a, B: DrawingBackend> {
    /// The whole page.
    pub area: DrawingArea<B, Shift>,
    pub font: &'a Font,
    /// Absent when drawing a bitmap.
    pub layers: Option<&'a RefCell<Layers>>,
}

/// What plotters cannot put in a vector file.
#[derive(Default)]
pub struct Layers {
    /// Under the drawing. Plotters would draw a rectangle for each pixel.
    pub pictures: Vec<(Picture, Rect)>,
    /// Over the drawing: the centre and radius of where each applies, and its text.
    pub tooltips: Vec<(Point, f64, String)>,
}

impl<B: DrawingBackend> Canvas<'_, B> {
    pub fn line(&self, points: &[Point], colour: RGBColor, width: f64) -> Result {
        let path: Vec<_> = points.iter().copied().map(to_pixel).collect();
        self.area.draw(&PathElement::new(path, stroke(colour, width))).map_err(PlotError::new)
    }

    pub fn polygon(&self, corners: &[Point], colour: RGBAColor) -> Result {
        let corners: Vec<_> = corners.iter().copied().map(to_pixel).collect();
        self.area.draw(&Polygon::new(corners, colour.filled())).map_err(PlotError::new)
    }

    pub fn rectangle(&self, place: Rect, colour: RGBAColor) -> Result {
        let rectangle = Rectangle::new(place.pixel_corners(), colour.filled());
        self.area.draw(&rectangle).map_err(PlotError::new)
    }

    pub fn ring(&self, centre: Point, radius: f64, colour: RGBColor) -> Result {
        let ring = Circle::new(to_pixel(centre), pixels(radius), stroke(colour, 1.7));
        self.area.draw(&ring).map_err(PlotError::new)
    }

    /// Draws text that has been through [`Font::fit`].
    pub fn text(&self, text: &str, at: Point, anchor: Anchor, (size, colour): Type) -> Result {
        let (position, rotation) = match anchor {
            Anchor::Start => (HPos::Left, FontTransform::None),
            Anchor::Middle => (HPos::Center, FontTransform::None),
            Anchor::End => (HPos::Right, FontTransform::None),
            Anchor::MiddleRotated => (HPos::Center, FontTransform::Rotate270),
        };
        let style = text_style(size, colour).transform(rotation);
        let style = style.pos(Pos::new(position, VPos::Center));
        self.area.draw_text(text, &style, to_pixel(at)).map_err(PlotError::new)
    }

    /// Stretches a picture over `place`, without smoothing. Draw it before anything that overlaps.
    pub fn picture(&self, picture: &Picture, place: Rect) -> Result {
        if let Some(layers) = self.layers {
            layers.borrow_mut().pictures.push((picture.clone(), place));
            return Ok(());
        }
        let [(left, top), (right, bottom)] = place.pixel_corners();
        for y in top..bottom {
            let row = (y - top) as usize * picture.rows / (bottom - top) as usize;
            for x in left..right {
                let column = (x - left) as usize * picture.columns / (right - left) as usize;
                let [red, green, blue] = picture.pixels[row * picture.columns + column];
                let colour = RGBColor(red, green, blue);
                self.area.draw_pixel((x, y), &colour).map_err(PlotError::new)?;
            }
        }
        Ok(())
    }
}
