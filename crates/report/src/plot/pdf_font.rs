//! Embeds the font in a PDF, as publishers require, so that its text can also be searched.

use std::collections::BTreeSet;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};

use super::bitmap::zlib;
use super::font::Font;
use super::model::Result;

const NAME: Name = Name(b"NotoSans");
/// Text is a string of the font's own glyph numbers.
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// A PDF measures glyphs in thousandths of an em.
const UNITS_PER_EM: f64 = 1000.0;

/// Takes its objects' numbers from `next`, and returns that of the font.
pub fn embed(pdf: &mut Pdf, next: &mut Ref, font: &Font, used: &BTreeSet<char>) -> Result<Ref> {
    let [id, glyphs, descriptor, file, to_unicode] = [(); 5].map(|()| next.bump());
    pdf.type0_font(id)
        .base_font(NAME)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(glyphs)
        .to_unicode(to_unicode);

    let mut glyphs = pdf.cid_font(glyphs);
    glyphs.subtype(CidFontType::Type2).base_font(NAME).system_info(IDENTITY);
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
        .name(NAME)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(-620.0, -390.0, 2800.0, 1070.0))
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
