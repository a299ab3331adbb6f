//! The PDF file, and the backend that draws its one page.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::f64::consts::TAU;

use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Ref, Str, TextStr};
use plotters_backend::{
    BackendColor, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};

use super::bitmap::zlib;
use super::font::{Font, PLOTTERS_SIZE_PER_EM};
use super::geometry::{PIXELS_PER_UNIT, Pixel, Rect};
use super::model::{Picture, Result};

/// A layout unit is 1/96 of an inch, and a point 1/72.
const POINTS_PER_PIXEL: f32 = 0.75 / PIXELS_PER_UNIT as f32;
const FONT: Name = Name(b"F");
/// Enough for a ring to look round in print.
const CIRCLE_CORNERS: u32 = 48;

/// What is drawn, in backend pixels with y growing downwards.
pub struct Drawing {
    content: Content,
    characters: BTreeSet<char>,
    /// In hundredths.
    opacities: BTreeSet<u8>,
}

pub struct PdfBackend<'a> {
    pub drawing: &'a mut Drawing,
    pub size: (u32, u32),
    pub font: &'a Font,
}

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl PdfBackend<'_> {
    fn set_colour(&mut self, BackendColor { alpha, rgb }: BackendColor) -> &mut Content {
        let [red, green, blue] = [rgb.0, rgb.1, rgb.2].map(|part| f32::from(part) / 255.0);
        let opacity = (100.0 * alpha).round() as u8;
        self.drawing.opacities.insert(opacity);
        let content = &mut self.drawing.content;
        content.set_parameters(Name(format!("O{opacity}").as_bytes()));
        content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue)
    }

    fn shape(
        &mut self,
        corners: impl IntoIterator<Item = (f32, f32)>,
        style: &impl BackendStyle,
        is_filled: bool,
    ) -> Drawn {
        let mut corners = corners.into_iter();
        let Some((x, y)) = corners.next() else { return Ok(()) };
        let content = self.set_colour(style.color());
        content.set_line_width(style.stroke_width() as f32).move_to(x, y);
        for (x, y) in corners {
            content.line_to(x, y);
        }
        _ = if is_filled { content.fill_nonzero() } else { content.stroke() };
        Ok(())
    }
}

fn exact((x, y): Pixel) -> (f32, f32) {
    (x as f32, y as f32)
}

impl DrawingBackend for PdfBackend<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): Pixel, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: Pixel, to: Pixel, style: &S) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(&mut self, a: Pixel, b: Pixel, style: &S, fills: bool) -> Drawn {
        self.shape([a, (b.0, a.1), b, (a.0, b.1), a].map(exact), style, fills)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Pixel>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        self.shape(path.into_iter().map(exact), style, false)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Pixel>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.shape(corners.into_iter().map(exact), style, true)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: Pixel,
        radius: u32,
        style: &S,
        is_filled: bool,
    ) -> Drawn {
        let ((x, y), radius) = (exact(centre), radius as f32);
        let corner = |index: u32| {
            let (sin, cos) = (TAU * f64::from(index) / f64::from(CIRCLE_CORNERS)).sin_cos();
            (x + radius * cos as f32, y + radius * sin as f32)
        };
        // Going one side further closes the ring with a join like the others.
        self.shape((0..=CIRCLE_CORNERS + 1).map(corner), style, is_filled)
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: Pixel) -> Drawn {
        let size = style.size() / PLOTTERS_SIZE_PER_EM;
        let (start, baseline) = self.font.origin(text, size, style.anchor());
        let (x, y) = exact(at);
        let [along, up] = [(1, 0), (0, -1)].map(|(x, y)| exact(style.transform().transform(x, y)));
        let (start, baseline) = (start as f32, baseline as f32);
        let origin = (x + start * along.0 - baseline * up.0, y + start * along.1 - baseline * up.1);
        let glyphs = text.chars().flat_map(|character| self.font.glyph(character).to_be_bytes());
        let glyphs = Vec::from_iter(glyphs);
        self.drawing.characters.extend(text.chars());
        self.set_colour(style.color())
            .begin_text()
            .set_font(FONT, size as f32)
            .set_text_matrix([along.0, along.1, up.0, up.1, origin.0, origin.1])
            .show(Str(&glyphs))
            .end_text();
        Ok(())
    }
}

impl Drawing {
    pub fn new() -> Self {
        let mut content = Content::new();
        content.set_line_join(LineJoinStyle::RoundJoin);
        Self { content, characters: BTreeSet::new(), opacities: BTreeSet::new() }
    }

    /// The whole file, with `pictures` under the drawing. The size is in backend pixels.
    pub fn into_file(
        self,
        title: &str,
        pictures: &[(Picture, Rect)],
        (width, height): (u32, u32),
        font: &Font,
    ) -> Result<Vec<u8>> {
        let mut next = Ref::new(1);
        let [catalog, tree, page, stream, info] = [(); 5].map(|()| next.bump());
        let mut pdf = Pdf::new();
        pdf.catalog(catalog).pages(tree);
        pdf.pages(tree).kids([page]).count(1);
        pdf.document_info(info).title(TextStr(title));
        let font = embed_font(&mut pdf, &mut next, font, &self.characters)?;

        let (width, height) = (width as f32 * POINTS_PER_PIXEL, height as f32 * POINTS_PER_PIXEL);
        let mut background = Content::new();
        background.transform([POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, height]);
        let mut images = Vec::new();
        for (picture, place) in pictures {
            let (name, id) = (format!("I{}", images.len()), next.bump());
            let pixels = zlib(picture.pixels.as_flattened())?;
            let mut image = pdf.image_xobject(id, &pixels);
            image.filter(Filter::FlateDecode);
            image.width(picture.columns as i32).height(picture.rows as i32).bits_per_component(8);
            image.color_space().device_rgb();
            let [(left, top), (right, bottom)] = place.pixel_corners().map(exact);
            background.save_state().transform([right - left, 0.0, 0.0, top - bottom, left, bottom]);
            background.x_object(Name(name.as_bytes())).restore_state();
            images.push((name, id));
        }
        let operators = [&background.finish()[..], &self.content.finish()[..]].join(&b'\n');
        pdf.stream(stream, &zlib(&operators)?).filter(Filter::FlateDecode);

        let mut page = pdf.page(page);
        page.parent(tree).media_box(pdf_writer::Rect::new(0.0, 0.0, width, height));
        let mut resources = page.contents(stream).resources();
        resources.fonts().pair(FONT, font);
        resources.x_objects().pairs(images.iter().map(|(name, id)| (Name(name.as_bytes()), *id)));
        let mut states = resources.ext_g_states();
        for opacity in self.opacities {
            let (name, alpha) = (format!("O{opacity}"), f32::from(opacity) / 100.0);
            let state = states.insert(Name(name.as_bytes()));
            state.dict().pair(Name(b"CA"), alpha).pair(Name(b"ca"), alpha);
        }
        states.finish();
        resources.finish();
        page.finish();
        Ok(pdf.finish())
    }
}

const FONT_NAME: Name = Name(b"NotoSans");
/// Text is a string of the font's own glyph numbers.
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// A PDF measures glyphs in thousandths of an em.
const UNITS_PER_EM: f64 = 1000.0;

/// Embeds the font, as publishers require, so that the text can also be searched. Takes its
/// objects' numbers from `next`, and returns that of the font.
fn embed_font(pdf: &mut Pdf, next: &mut Ref, font: &Font, used: &BTreeSet<char>) -> Result<Ref> {
    let [id, glyphs, descriptor, file, to_unicode] = [(); 5].map(|()| next.bump());
    pdf.type0_font(id)
        .base_font(FONT_NAME)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(glyphs)
        .to_unicode(to_unicode);

    let mut glyphs = pdf.cid_font(glyphs);
    glyphs.subtype(CidFontType::Type2).base_font(FONT_NAME).system_info(IDENTITY);
    glyphs.font_descriptor(descriptor).cid_to_gid_map_predefined(Name(b"Identity"));
    let mut widths = glyphs.widths();
    let mut characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
    for &character in used {
        let width = font.width(&character.to_string(), UNITS_PER_EM);
        widths.consecutive(font.glyph(character), [width as f32]);
        characters.pair(font.glyph(character), character);
    }
    widths.finish();
    glyphs.finish();
    pdf.cmap(to_unicode, &characters.finish());

    // A reader needs these measures only to choose a substitute, but the format requires them.
    pdf.font_descriptor(descriptor)
        .name(FONT_NAME)
        .flags(FontFlags::SYMBOLIC)
        .bbox(pdf_writer::Rect::new(-620.0, -390.0, 2800.0, 1070.0))
        .italic_angle(0.0)
        .ascent(1069.0)
        .descent(-293.0)
        .cap_height(714.0)
        .stem_v(80.0)
        .font_file2(file);
    let bytes = ttf_noto_sans::REGULAR;
    pdf.stream(file, &zlib(bytes)?)
        .filter(Filter::FlateDecode)
        .pair(Name(b"Length1"), bytes.len() as i32);
    Ok(id)
}
