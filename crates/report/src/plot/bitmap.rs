//! The PNG file, and the backend that draws its pixels.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use plotters::prelude::BitMapBackend;
use plotters_backend::{
    BackendColor, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};

use super::font::{Font, PLOTTERS_SIZE_PER_EM};
use super::geometry::Pixel;
use super::model::{PlotError, Result};

/// Plotters' bitmap backend, with paths and text that look as they do in an SVG.
pub struct Bitmap<'a> {
    pub inner: BitMapBackend<'a>,
    pub font: &'a Font,
}

type BackendError = <BitMapBackend<'static> as DrawingBackend>::ErrorType;
type Drawn = Result<(), DrawingErrorKind<BackendError>>;

impl DrawingBackend for Bitmap<'_> {
    type ErrorType = BackendError;

    fn get_size(&self) -> (u32, u32) {
        self.inner.get_size()
    }

    fn ensure_prepared(&mut self) -> Drawn {
        self.inner.ensure_prepared()
    }

    fn present(&mut self) -> Drawn {
        self.inner.present()
    }

    fn draw_pixel(&mut self, point: Pixel, colour: BackendColor) -> Drawn {
        self.inner.draw_pixel(point, colour)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: Pixel, to: Pixel, style: &S) -> Drawn {
        self.inner.draw_line(from, to, style)
    }

    /// Draws each segment alone, with round joins. Plotters' mitred joins make spikes at sharp
    /// corners.
    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Pixel>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let mut path = Vec::from_iter(path);
        path.dedup();
        for (index, segment) in path.windows(2).enumerate() {
            if index > 0 {
                self.inner.draw_circle(segment[0], style.stroke_width() / 2, style, true)?;
            }
            self.inner.draw_path([segment[0], segment[1]], style)?;
        }
        Ok(())
    }

    /// Plotters' own text drops each glyph's side bearing, which spaces the letters unevenly.
    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: Pixel) -> Drawn {
        let size = style.size() / PLOTTERS_SIZE_PER_EM;
        let origin = self.font.origin(text, size, style.anchor());
        let (colour, rotation) = (style.color(), style.transform());
        let mut outcome = Ok(());
        for glyph in self.font.glyphs(text, size, origin) {
            let corner = glyph.px_bounds().min;
            glyph.draw(|column, row, coverage| {
                let (x, y) = (corner.x as i32 + column as i32, corner.y as i32 + row as i32);
                let (x, y) = rotation.transform(x, y);
                let alpha = colour.alpha * f64::from(coverage.min(1.0));
                let colour = BackendColor { alpha, ..colour };
                if let Err(error) = self.inner.draw_pixel((at.0 + x, at.1 + y), colour) {
                    outcome = Err(error);
                }
            });
        }
        outcome
    }
}

/// Halves the width and the height by averaging each square of four pixels. This is the
/// anti-aliasing that plotters lacks for thick lines and polygons.
pub fn downsample(rgb: &[u8], width: usize) -> Vec<u8> {
    let row_bytes = 3 * width;
    let mut halved = Vec::with_capacity(rgb.len() / 4);
    for two_rows in rgb.chunks_exact(2 * row_bytes) {
        let (upper_row, lower_row) = two_rows.split_at(row_bytes);
        // Six bytes are two pixels side by side.
        for (upper, lower) in upper_row.chunks_exact(6).zip(lower_row.chunks_exact(6)) {
            for channel in 0..3 {
                let four = [upper[channel], upper[channel + 3], lower[channel], lower[channel + 3]];
                halved.push((four.map(u16::from).iter().sum::<u16>() / 4) as u8);
            }
        }
    }
    halved
}

/// Eight bits for each colour, and each row as its difference from the one above.
pub fn encode_png(rgb: &[u8], width: u32, height: u32) -> Result<Vec<u8>> {
    const FILTER_UP: u8 = 2;
    let row_bytes = 3 * width.max(1) as usize;
    let (mut filtered, mut above) = (Vec::new(), &vec![0; row_bytes][..]);
    for row in rgb.chunks(row_bytes) {
        filtered.push(FILTER_UP);
        filtered.extend(row.iter().zip(above).map(|(byte, above)| byte.wrapping_sub(*above)));
        above = row;
    }
    let header = [&width.to_be_bytes()[..], &height.to_be_bytes(), &[8, 2, 0, 0, 0]].concat();
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, data) in [(b"IHDR", header), (b"IDAT", zlib(&filtered)?), (b"IEND", Vec::new())] {
        let chunk = [&kind[..], &data].concat();
        file.extend(u32::try_from(data.len()).map_err(PlotError::new)?.to_be_bytes());
        file.extend(&chunk);
        file.extend(crc32fast::hash(&chunk).to_be_bytes());
    }
    Ok(file)
}

/// The compression of both PNG and PDF.
pub fn zlib(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(PlotError::new)
}
