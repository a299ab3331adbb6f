//! Shapes and text on a plotters backend, in the units of the layout.

use std::cell::RefCell;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::font::{FAMILY, Font};
use super::image::{ImageFormat, PlotError, png};
use super::model::Point;
use super::picture::Picture;

/// Backend pixels to a unit of the layout. Backends take whole pixels, which are too coarse.
pub const FINE: u32 = 3;

pub type Drawn = Result<(), PlotError>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        let (x_reach, y_reach) = (width / 2.0, height / 2.0);
        Self { left: x - x_reach, top: y - y_reach, right: x + x_reach, bottom: y + y_reach }
    }

    pub fn centre(self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn holds(self, (x, y): Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }
}

/// Which part of a text lies at its position. Its middle always does, from top to bottom.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of text that reads upwards.
    Upright,
}

pub struct Canvas<B: DrawingBackend> {
    pub area: DrawingArea<B, Shift>,
    pub format: ImageFormat,
    pub font: &'static Font,
    /// Elements for pictures, which the SVG backend would write as a square for each pixel.
    pub svg_images: RefCell<String>,
    /// Elements for tooltips, which the SVG backend does not have.
    pub svg_tips: RefCell<String>,
}

impl<B: DrawingBackend> Canvas<B> {
    pub fn line(&self, points: &[Point], colour: RGBColor, width: f64) -> Drawn {
        let style = colour.stroke_width(fine(width).unsigned_abs());
        let mut path: Vec<_> = points.iter().copied().map(pixel).collect();
        path.dedup();
        if self.format == ImageFormat::Svg {
            return done(self.area.draw(&PathElement::new(path, style)));
        }
        // The bitmap backend grows spikes at sharp corners, so each piece is drawn alone.
        for piece in path.windows(2) {
            done(self.area.draw(&PathElement::new(piece, style)))?;
            done(self.area.draw(&Circle::new(piece[1], fine(width) / 2, colour.filled())))?;
        }
        Ok(())
    }

    pub fn dashes(&self, from: Point, to: Point, colour: RGBColor) -> Drawn {
        let count = ((to.0 - from.0).hypot(to.1 - from.1) / 9.0).ceil();
        let at = |dash: f64| between(from, to, dash / count);
        let mut starts = (0..count as u32).map(f64::from);
        starts.try_for_each(|dash| self.line(&[at(dash), at(dash + 0.6)], colour, 1.0))
    }

    pub fn polygon(&self, corners: &[Point], colour: RGBAColor) -> Drawn {
        let corners: Vec<_> = corners.iter().copied().map(pixel).collect();
        done(self.area.draw(&Polygon::new(corners, colour.filled())))
    }

    pub fn picture(&self, picture: &Picture, place: Rect) -> Drawn {
        let Picture { columns, rows, pixels, .. } = picture;
        let ((x, y), end) = (pixel((place.left, place.top)), pixel((place.right, place.bottom)));
        let (width, height) = (end.0 - x, end.1 - y);
        if self.format == ImageFormat::Svg {
            let file = png(pixels.as_flattened(), *columns as u32, *rows as u32)?;
            self.svg_images.borrow_mut().push_str(&format!(
                "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
                 preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" \
                 href=\"data:image/png;base64,{}\"/>\n",
                BASE64_STANDARD.encode(file)
            ));
            return Ok(());
        }
        for down in 0..height {
            let row = &pixels[down as usize * rows / height as usize * columns..];
            for across in 0..width {
                let [red, green, blue] = row[across as usize * columns / width as usize];
                done(self.area.draw_pixel((x + across, y + down), &RGBColor(red, green, blue)))?;
            }
        }
        Ok(())
    }

    pub fn ring(&self, centre: Point, radius: f64, colour: RGBColor) -> Drawn {
        done(self.area.draw(&Circle::new(pixel(centre), fine(radius), colour.stroke_width(5))))
    }

    pub fn tip(&self, centre: Point, radius: f64, text: &str) {
        let ((x, y), radius, text) = (pixel(centre), fine(radius), crate::html::escape(text));
        self.svg_tips.borrow_mut().push_str(&format!(
            "<circle class=\"tip\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" fill-opacity=\"0\">\
             <title>{text}</title></circle>\n"
        ));
    }

    /// Draws text that has been through [`Font::fit`]. `size` is that of an em.
    pub fn text(&self, text: &str, at: Point, anchor: Anchor, size: f64, ink: RGBColor) -> Drawn {
        let (share_before, position) = match anchor {
            Anchor::Start => (0.0, HPos::Left),
            Anchor::Middle | Anchor::Upright => (0.5, HPos::Center),
            Anchor::End => (1.0, HPos::Right),
        };
        let is_upright = anchor == Anchor::Upright;
        let style = |ems: f64| {
            let turn = if is_upright { FontTransform::Rotate270 } else { FontTransform::None };
            (FAMILY, ems * size * f64::from(FINE)).into_font().transform(turn).color(&ink)
        };
        if self.format == ImageFormat::Svg {
            // The SVG backend divides every size by 1.24.
            let style = style(1.24).pos(Pos::new(position, VPos::Center));
            return done(self.area.draw_text(text, &style, pixel(at)));
        }
        // Glyph by glyph, since plotters drops the side bearings and so spaces letters unevenly.
        // It puts the baseline half a line down, and a digit's middle is 0.36 em above that.
        let style = style(self.font.line_height());
        let down = (0.36 - self.font.line_height() / 2.0) * size;
        let mut pen = -share_before * self.font.width(text, size);
        for character in text.chars() {
            let along = pen + self.font.left_bearing(character) * size;
            let (right, down) = if is_upright { (down, -along) } else { (along, down) };
            let corner = pixel((at.0 + right, at.1 + down));
            done(self.area.draw_text(character.encode_utf8(&mut [0; 4]), &style, corner))?;
            pen += self.font.advance(character) * size;
        }
        Ok(())
    }
}

pub fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
}

pub fn done(outcome: Result<(), impl ToString>) -> Drawn {
    outcome.map_err(PlotError::new)
}

fn fine(length: f64) -> i32 {
    (length * f64::from(FINE)).round() as i32
}

fn pixel((x, y): Point) -> (i32, i32) {
    (fine(x), fine(y))
}
