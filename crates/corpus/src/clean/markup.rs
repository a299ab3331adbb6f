//! Takes the markup out of one record. Each pass sees what the one before left, so a removal may
//! join two halves into markup for a later pass, but never for its own.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2, memchr2_iter, memmem, memrchr};

pub const STEPS: [fn(&mut Vec<u8>); 13] = [
    xml_tag,
    escapes,
    citations,
    |text| enclosed(text, b"<", b">", b""),
    addresses,
    images,
    categories,
    languages,
    link_targets,
    |text| enclosed(text, b"{{", b"}}", b""),
    |text| enclosed(text, b"{", b"}", b""),
    brackets,
    |text| enclosed(text, b"&", b";", b" "),
];

/// What a pass does at an opening delimiter. Counts and ranges start just after the delimiter.
enum Edit {
    /// No markup starts at this opening, nor within this many bytes after it. Skipping them keeps
    /// a record full of unclosed markup from taking quadratic time.
    Skip(usize),
    /// The opening and this many bytes are replaced by the given text.
    Replace(usize, &'static [u8]),
    /// The opening and this many bytes are replaced by `[[`, the bytes in the range, and `]]`.
    Link(usize, Range<usize>),
}

use Edit::{Link, Replace, Skip};

pub fn mentions_redirect(text: &[u8]) -> bool {
    memchr_iter(b'#', text).any(|at| strip_prefix_any_case(&text[at..], b"#redirect").is_some())
}

/// Drops the tag that ends the record, starting from the first `<` of its line.
fn xml_tag(text: &mut Vec<u8>) {
    let line = memrchr(b'\n', text).unwrap_or(0);
    if let (Some(b'>'), Some(tag)) = (text.last(), memchr(b'<', &text[line..])) {
        text.truncate(line + tag);
    }
}

fn escapes(text: &mut Vec<u8>) {
    // First and alone, so that `&amp;lt;` is decoded twice.
    rewrite(text, b"&amp;", |_| Replace(0, b"&"));
    rewrite(text, b"&", |rest| match rest {
        [b'l', b't', b';', ..] => Replace(3, b"<"),
        [b'g', b't', b';', ..] => Replace(3, b">"),
        _ => Skip(0),
    });
}

/// Drops the citations that have no tag inside.
fn citations(text: &mut Vec<u8>) {
    rewrite(text, b"<ref", |rest| if_closed(rest, 0, b"</ref>", |_, end| Replace(end, b"")));
}

fn enclosed(text: &mut Vec<u8>, opening: &[u8], closing: &[u8], with: &'static [u8]) {
    rewrite(text, opening, |rest| if_closed(rest, 0, closing, |_, end| Replace(end, with)));
}

fn addresses(text: &mut Vec<u8>) {
    rewrite(text, b"[http:", |rest| Replace(memchr2(b']', b' ', rest).unwrap_or(rest.len()), b"["));
}

/// Image options are dropped wherever they appear, so `|leftist` leaves `ist`.
fn images(text: &mut Vec<u8>) {
    for option in [&b"thumb"[..], b"left", b"right"] {
        rewrite(text, b"|", |rest| match strip_prefix_any_case(rest, option) {
            Some(_) => Replace(option.len(), b""),
            None => Skip(0),
        });
    }
    rewrite(text, b"|", |rest| match rest.iter().take_while(|b| b.is_ascii_digit()).count() {
        digits @ 1.. if strip_prefix_any_case(&rest[digits..], b"px").is_some() => {
            Replace(digits + 2, b"")
        }
        _ => Skip(0),
    });
    rewrite_prefixed_links(text, |rest| {
        let Some(fields) = strip_prefix_any_case(rest, b"image:") else { return Skip(0) };
        let end = rest.len() - fields.len() + memchr2(b'[', b']', fields).unwrap_or(fields.len());
        memrchr(b'|', &rest[..end]).map_or(Skip(0), |bar| Replace(bar + 1, b""))
    });
}

fn categories(text: &mut Vec<u8>) {
    rewrite_prefixed_links(text, |rest| {
        let Some(name) = strip_prefix_any_case(rest, b"category:") else { return Skip(0) };
        let start = rest.len() - name.len();
        if_closed(rest, start, b"]]", |inside, end| {
            Link(end, start..start + memchr(b'|', inside).unwrap_or(inside.len()))
        })
    });
}

/// Any lower-case prefix counts as a language, even an empty one.
fn languages(text: &mut Vec<u8>) {
    rewrite_prefixed_links(text, |rest| {
        let code = rest.iter().take_while(|byte| matches!(byte, b'a'..=b'z' | b'-')).count();
        match rest.get(code) {
            Some(b':') => if_closed(rest, code, b"]]", |_, end| Replace(end, b"")),
            _ => Skip(0),
        }
    });
}

fn link_targets(text: &mut Vec<u8>) {
    rewrite(text, b"[[", |rest| match memchr2(b'|', b']', rest) {
        Some(bar) if rest[bar] == b'|' => Replace(bar + 1, b"[["),
        end => Skip(end.unwrap_or(rest.len())),
    });
}

fn brackets(text: &mut Vec<u8>) {
    let mut kept = Vec::with_capacity(text.len());
    let mut start = 0;
    for bracket in memchr2_iter(b'[', b']', text).chain([text.len()]) {
        if bracket > start {
            kept.extend_from_slice(&text[start..bracket]);
        }
        start = bracket + 1;
    }
    *text = kept;
}

/// Looks from `start` for the first byte of `closing`. If the whole of `closing` is there, calls
/// `edit` with the bytes before it and the offset after it. Otherwise this is not markup.
#[inline]
fn if_closed(
    rest: &[u8],
    start: usize,
    closing: &[u8],
    edit: impl FnOnce(&[u8], usize) -> Edit,
) -> Edit {
    let stop = memchr(closing[0], &rest[start..]).map_or(rest.len(), |at| start + at);
    if rest[stop..].starts_with(closing) {
        edit(&rest[start..stop], stop + closing.len())
    } else {
        Skip(stop)
    }
}

#[inline]
fn strip_prefix_any_case<'a>(text: &'a [u8], prefix: &[u8]) -> Option<&'a [u8]> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Applies the edit that `choose_edit` picks at each `opening`, given the bytes after it.
#[inline(always)]
fn rewrite(text: &mut Vec<u8>, opening: &[u8], choose_edit: impl Fn(&[u8]) -> Edit) {
    if let [byte] = opening {
        return rewrite_found(text, 1, |text| memchr(*byte, text), choose_edit);
    }
    let finder = memmem::Finder::new(opening);
    rewrite_found(text, opening.len(), |text| finder.find(text), choose_edit);
}

/// Like [`rewrite`], for links that start `[[name:`. It searches for the colon, since colons are
/// much rarer than links.
#[inline(always)]
fn rewrite_prefixed_links(text: &mut Vec<u8>, choose_edit: impl Fn(&[u8]) -> Edit) {
    let find = |text: &[u8]| {
        memchr_iter(b':', text).find_map(|colon| {
            let name = text[..colon]
                .iter()
                .rposition(|byte| !byte.is_ascii_alphabetic() && *byte != b'-')?;
            text[..=name].ends_with(b"[[").then(|| name - 1)
        })
    };
    rewrite_found(text, 2, find, choose_edit);
}

/// One pass from left to right, in place: no edit makes the text longer.
#[inline(always)]
fn rewrite_found(
    text: &mut Vec<u8>,
    opening_bytes: usize,
    find: impl Fn(&[u8]) -> Option<usize>,
    choose_edit: impl Fn(&[u8]) -> Edit,
) {
    // `text[..written]` is finished output. `text[unmoved..]` is input that has not been copied to
    // the output yet. The search goes on from `next`.
    let (mut written, mut unmoved, mut next) = (0, 0, 0);
    while let Some(at) = find(&text[next..]).map(|found| next + found) {
        next = at + 1;
        let after = at + opening_bytes;
        let rest = &text[after..];
        let (length, prefix, kept, suffix): (_, &[u8], _, &[u8]) = match choose_edit(rest) {
            Skip(0) => continue,
            Skip(length) => {
                next = after + length;
                continue;
            }
            Replace(length, with) => (length, with, 0..0, b""),
            Link(length, name) => (length, b"[[", name, b"]]"),
        };
        for (moved, added) in
            [(unmoved..at, prefix), (after + kept.start..after + kept.end, suffix)]
        {
            text.copy_within(moved.clone(), written);
            written += moved.len();
            text[written..][..added.len()].copy_from_slice(added);
            written += added.len();
        }
        (unmoved, next) = (after + length, after + length);
    }
    text.drain(written..unmoved);
}
