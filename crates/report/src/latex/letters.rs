//! How pdfLaTeX sets each character with no package loaded, and how wide it is then.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::printable::composed;

pub const CYRILLIC_COMMAND: &str = r"\ltcbcyrillic";
/// The AMS's Cyrillic font is in every TeX installation, which the T2A encoding is not.
pub const CYRILLIC_DEFINITION: &str =
    r"\providecommand{\ltcbcyrillic}[1]{\mbox{\font\ltcbfont=wncyr10 at 1em\ltcbfont#1}}";

/// The widths of space to `~` in cmr10, in tenths of a point, rounded up. They allow for the
/// kerning after `b`, `f`, `o` and `p`, and for the wider space that follows punctuation.
#[rustfmt::skip]
const ASCII_WIDTHS: [u8; 95] = [
    45, 30, 53, 84, 50, 84, 78, 39, 39, 39, 50, 78, 28, 34, 28, 50,
    50, 50, 50, 50, 50, 50, 50, 50, 50, 50, 28, 28, 78, 78, 78, 48,
    78, 75, 71, 73, 77, 69, 66, 79, 75, 39, 52, 78, 63, 92, 75, 78,
    69, 78, 74, 56, 73, 75, 75, 103, 75, 75, 62, 28, 50, 28, 50, 50,
    50, 53, 59, 45, 56, 45, 39, 53, 56, 28, 31, 53, 28, 84, 56, 53,
    59, 53, 40, 40, 39, 56, 53, 73, 53, 53, 45, 50, 28, 50, 50,
];
/// In points: most of the other small letters are no wider than the first, and nothing is wider
/// than the second.
const OTHER_WIDTH: f64 = 6.8;
const WIDE_WIDTH: f64 = 11.5;

/// A character with its accents.
pub struct Letter {
    pub base: char,
    pub source: Cow<'static, str>,
    /// In points, for text of 10 pt.
    pub width: f64,
}

/// A character that cannot be set is spelt out, as `\u{65e5}`, since it would stop the build.
pub fn of(text: &str) -> Vec<Letter> {
    let mut letters = Vec::with_capacity(text.len());
    for character in composed(text).chars() {
        match plain(character).or_else(|| accented(character)) {
            Some(letter) => letters.push(letter),
            None => letters.extend(character.escape_default().filter_map(plain)),
        }
    }
    letters
}

fn plain(base: char) -> Option<Letter> {
    let source: Cow<str> = match base {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{base}").into(),
        // The `\\` that ends the row above would take these as its arguments.
        '[' | ']' | '*' => format!("{{{base}}}").into(),
        _ => (command(base).map(Cow::from))
            .or_else(|| matches!(base, ' '..='~').then(|| base.to_string().into()))
            .or_else(|| t1_command(base).map(|command| in_t1(command).into()))
            .or_else(|| greek(base).map(|letter| format!("${letter}$").into()))
            .or_else(|| cyrillic(base).map(|slot| in_cyrillic("", slot).into()))?,
    };
    let width = match base {
        ' '..='~' => f64::from(ASCII_WIDTHS[base as usize - ' ' as usize]) / 10.0,
        '±' => 7.8,
        _ if base.is_lowercase() && !"æœŀжшщюыфњљ".contains(base) => OTHER_WIDTH,
        _ => WIDE_WIDTH,
    };
    Some(Letter { base, source, width })
}

/// A letter that Unicode defines as another with one accent.
fn accented(character: char) -> Option<Letter> {
    let (base, accent) = match Vec::from_iter(character.nfd())[..] {
        [base, accent] => (base, accent),
        [base @ ('ι' | 'υ'), '\u{308}', '\u{301}'] => {
            let source = format!("$\\acute{{\\ddot{{{}}}}}$", greek(base)?).into();
            return Some(Letter { base: character, source, width: OTHER_WIDTH });
        }
        _ => return None,
    };
    let letter = plain(base).filter(|_| base.is_alphabetic())?;
    let source = if ('À'..='ÿ').contains(&character) {
        character.to_string()
    } else if let Some(name) = greek(base) {
        let accents = [('\u{301}', "acute"), ('\u{308}', "ddot")];
        format!("$\\{}{{{name}}}$", accents.iter().find(|(known, _)| *known == accent)?.1)
    } else if base == 'і' && accent == '\u{308}' {
        r#"\"{\i}"#.to_owned()
    } else if let Some(slot) = cyrillic(base) {
        let accents = [('\u{301}', 38), ('\u{306}', 64), ('\u{308}', 32)];
        let (_, accent) = accents.iter().find(|(known, _)| *known == accent)?;
        in_cyrillic(&format!("\\accent{accent}"), slot)
    } else {
        latin_with_accent(character, &letter, accent)?
    };
    // An accent can be wider than an `i`, and the caron of a `ď` stands beside it.
    let width = letter.width.max(5.0) + if accent == '\u{30c}' { 1.5 } else { 0.0 };
    Some(Letter { base: character, source: source.into(), width })
}

fn latin_with_accent(character: char, letter: &Letter, accent: char) -> Option<String> {
    let (command, is_above) = match accent {
        '\u{300}' => ("`", true),
        '\u{301}' => ("'", true),
        '\u{302}' => ("^", true),
        '\u{303}' => ("~", true),
        '\u{304}' => ("=", true),
        '\u{306}' => ("u", true),
        '\u{307}' => (".", true),
        '\u{308}' => ("\"", true),
        '\u{30a}' => ("r", true),
        '\u{30b}' => ("H", true),
        '\u{30c}' => ("v", true),
        '\u{323}' => ("d", false),
        '\u{326}' => ("textcommabelow", false),
        '\u{327}' => ("c", false),
        '\u{328}' => ("k", false),
        '\u{331}' => ("b", false),
        _ => return None,
    };
    let base = match letter.base {
        'i' if is_above => r"\i",
        'j' if is_above => r"\j",
        _ => &letter.source,
    };
    let source = format!("\\{command}{{{base}}}");
    // Only T1 has the ogonek, the caron that looks like an apostrophe, and Latvian's comma.
    let needs_t1 = command == "k" || "ďľĽťĢģĶķĻļŅņŖŗ".contains(character);
    Some(if needs_t1 { in_t1(&source) } else { source })
}

fn command(character: char) -> Option<&'static str> {
    Some(match character {
        '\\' => r"\textbackslash{}",
        '^' => r"\textasciicircum{}",
        '~' => r"\textasciitilde{}",
        '`' => r"\textasciigrave{}",
        '"' => r"\texttt{\char34}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        // As text, these would come from a font that many installations have only as bitmaps.
        '±' => r"$\pm$",
        '×' => r"$\times$",
        '÷' => r"$\div$",
        'µ' => r"$\mu$",
        '·' => r"$\cdot$",
        '°' => r"$^\circ$",
        '†' => r"$\dagger$",
        '→' => r"$\rightarrow$",
        '−' => "$-$",
        '≤' => r"$\leq$",
        '≥' => r"$\geq$",
        '≈' => r"$\approx$",
        '\u{a0}' | '\u{202f}' => "~",
        '‐' | '‑' => "{-}",
        '–' => r"\textendash{}",
        '—' => r"\textemdash{}",
        '…' => r"$\ldots$",
        '‘' => r"{\textquoteleft}",
        '’' | 'ʼ' => r"{\textquoteright}",
        '“' => r"{\textquotedblleft}",
        '”' => r"{\textquotedblright}",
        '¡' => r"\textexclamdown{}",
        '¿' => r"\textquestiondown{}",
        '£' => r"\pounds{}",
        '€' => r"\texteuro{}",
        '§' => r"\S{}",
        '©' => r"\textcopyright{}",
        '®' => r"\textregistered{}",
        '№' => r"\textnumero{}",
        'ª' => r"\textordfeminine{}",
        'º' => r"\textordmasculine{}",
        '²' => "$^2$",
        '³' => "$^3$",
        'Æ' => "Æ",
        'æ' => "æ",
        'Ø' => "Ø",
        'ø' => "ø",
        'ß' => "ß",
        'ẞ' => r"\SS{}",
        'Œ' => r"\OE{}",
        'œ' => r"\oe{}",
        'Ł' => r"\L{}",
        'ł' => r"\l{}",
        'ı' => r"\i{}",
        'Ĳ' => "IJ",
        'ĳ' => "ij",
        'Ŀ' => r"L$\cdot$",
        'ŀ' => r"l$\cdot$",
        // No standard font has the letters with a stroke of Maltese and Sámi, so a rule draws it.
        'Ħ' => r"\mbox{\rlap{\rule[1.15ex]{.75em}{.04em}}H}",
        'ħ' => r"\mbox{\rlap{\rule[1.25ex]{.35em}{.04em}}h}",
        'Ŧ' => r"\mbox{\rlap{\kern.18em\rule[.75ex]{.36em}{.04em}}T}",
        'ŧ' => r"\mbox{\rlap{\rule[.55ex]{.33em}{.04em}}t}",
        _ => return None,
    })
}

/// What the default encoding, OT1, lacks.
fn t1_command(character: char) -> Option<&'static str> {
    Some(match character {
        'Ð' => r"\DH",
        'ð' => r"\dh",
        'Þ' => r"\TH",
        'þ' => r"\th",
        'Đ' => r"\DJ",
        'đ' => r"\dj",
        'Ŋ' => r"\NG",
        'ŋ' => r"\ng",
        '«' => r"\guillemotleft",
        '»' => r"\guillemotright",
        '‹' => r"\guilsinglleft",
        '›' => r"\guilsinglright",
        '„' => r"\quotedblbase",
        '‚' => r"\quotesinglbase",
        _ => return None,
    })
}

fn in_t1(source: &str) -> String {
    format!("{{\\fontencoding{{T1}}\\selectfont{source}}}")
}

/// For math mode, which has the only Greek letters that need no package.
fn greek(character: char) -> Option<&'static str> {
    const SMALL: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
    const CAPITAL: &str = r"\mathrm{A} \mathrm{B} \Gamma \Delta \mathrm{E} \mathrm{Z} \mathrm{H} \Theta \mathrm{I} \mathrm{K} \Lambda \mathrm{M} \mathrm{N} \Xi \mathrm{O} \Pi \mathrm{P} \Sigma \Sigma \mathrm{T} \Upsilon \Phi \mathrm{X} \Psi \Omega";
    let (names, first) = match character {
        'α'..='ω' => (SMALL, 'α'),
        'Α'..='Ω' => (CAPITAL, 'Α'),
        _ => return None,
    };
    names.split(' ').nth(character as usize - first as usize)
}

/// Its place in the font wncyr10.
fn cyrillic(character: char) -> Option<usize> {
    const RUNS: [(usize, &str); 5] = [
        (0, "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя"),
        (65, "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ"),
        (94, "ЬЪ"),
        (97, "абцдефгхијклмнопчрстувщшыз"),
        (126, "ьъ"),
    ];
    RUNS.iter().find_map(|(first, run)| Some(first + run.chars().position(|c| c == character)?))
}

fn in_cyrillic(accent: &str, slot: usize) -> String {
    format!("{CYRILLIC_COMMAND}{{{accent}\\char{slot}}}")
}
