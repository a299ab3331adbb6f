//! Finds whether a text is wrapped, and joins its lines.

use ltcb_codec::range::Encoder;

use super::model::{LINE_BREAKS, Layout, LineEnd, LineModel, MAX_INDENT, WINDOW, padded_window};

// These numbers were set by trial, and are no part of the format.
/// The percentage of a text's bytes that are in lines that end inside a sentence, above which it may
/// be wrapped, and above which it clearly is.
const POSSIBLE_PERCENT: usize = 10;
const CLEAR_PERCENT: usize = 45;
/// A line is joined to the next if it has this percentage of the usual width.
const MIN_PERCENT: usize = 70;

pub struct Unwrapped {
    pub layout: Layout,
    pub text: Vec<u8>,
    /// The stream that says which spaces were line breaks.
    pub breaks: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapping {
    Possible,
    Clear,
}

impl Wrapping {
    /// `None` if the text is not wrapped.
    pub fn of(text: &[u8]) -> Option<Self> {
        let percent = 100 * Survey::of(text).wrapped_bytes / text.len().max(1);
        let wrapping = if percent > CLEAR_PERCENT { Self::Clear } else { Self::Possible };
        (percent > POSSIBLE_PERCENT).then_some(wrapping)
    }
}

pub fn forward(input: &[u8]) -> Unwrapped {
    let layout = Survey::of(input).layout();
    let (text, joins) = join_lines(input, layout);
    Unwrapped { layout, breaks: encode_breaks(&text, &joins, layout), text }
}

/// Counts of the lines that end inside a sentence.
struct Survey {
    wrapped_bytes: usize,
    by_length: [usize; WINDOW],
    by_line_break: [usize; LINE_BREAKS.len()],
}

impl Survey {
    fn of(input: &[u8]) -> Self {
        let mut survey =
            Self { wrapped_bytes: 0, by_length: [0; WINDOW], by_line_break: Default::default() };
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', input) {
            let (line, rest) = (&input[start..=end], &input[end + 1..]);
            start = end + 1;
            let content = line.trim_ascii_end();
            let Some(line_break) = LINE_BREAKS.iter().position(|it| *it == &line[content.len()..])
            else {
                continue;
            };
            if content.len() < WINDOW
                && content.last().is_some_and(is_open_ending)
                && rest.get(indent_of(rest)).is_some_and(is_in_word)
                && content.trim_ascii_start().contains(&b' ')
            {
                survey.wrapped_bytes += line.len();
                survey.by_length[content.len()] += 1;
                survey.by_line_break[line_break] += 1;
            }
        }
        survey
    }

    fn layout(&self) -> Layout {
        let lines: usize = self.by_length.iter().sum();
        let mut shorter = 0;
        let is_median = |count: &usize| {
            shorter += count;
            2 * shorter >= lines
        };
        let width = self.by_length.iter().position(is_median).unwrap_or(0);
        let line_break = (0..).zip(self.by_line_break).max_by_key(|(_, count)| *count);
        Layout {
            line_break: line_break.map_or(0, |(index, _)| index),
            shortest: (width * MIN_PERCENT / 100) as u8,
            width: width as u8,
        }
    }
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_lowercase() || !byte.is_ascii()
}

/// Whether a line that ends with `byte` ends inside a sentence.
fn is_open_ending(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii() || *byte == b','
}

fn indent_of(line: &[u8]) -> usize {
    line.iter().take(MAX_INDENT).take_while(|byte| **byte == b' ').count()
}

/// A space that stands for a line break and the indentation after it.
struct Join {
    at: u32,
    indent: u8,
}

fn join_lines(input: &[u8], layout: Layout) -> (Vec<u8>, Vec<Join>) {
    let (mut text, mut joins) = (Vec::with_capacity(input.len()), Vec::new());
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', input) {
        let (line, rest) = (&input[start..=end], &input[end + 1..]);
        let indent = indent_of(rest);
        let can_join = |content: &&[u8]| {
            (layout.shortest.into()..WINDOW - 1).contains(&content.len())
                && rest.get(indent).is_some_and(|next| {
                    let ends_in_word = content.last().is_some_and(is_open_ending);
                    is_in_word(next) || (ends_in_word && !next.is_ascii_whitespace())
                })
        };
        start = end + 1;
        if let Some(content) = line.strip_suffix(layout.line_break()).filter(can_join) {
            text.extend_from_slice(content);
            joins.push(Join { at: text.len() as u32, indent: indent as u8 });
            text.push(b' ');
            start += indent;
        } else {
            text.extend_from_slice(line);
        }
    }
    text.extend_from_slice(&input[start..]);
    (text, joins)
}

fn encode_breaks(text: &[u8], mut joins: &[Join], layout: Layout) -> Vec<u8> {
    let mut breaks = Vec::new();
    let (mut coder, mut model) = (Encoder::new(&mut breaks), LineModel::new(layout));
    let mut start = 0;
    while start < text.len() {
        let known = joins.first().map_or(LineEnd { at: WINDOW, indent: None }, |join| LineEnd {
            at: join.at as usize - start,
            indent: Some(join.indent.into()),
        });
        let end = model.code(&mut coder, &padded_window(&text[start..]), known);
        joins = &joins[usize::from(end.indent.is_some())..];
        start += end.at + 1;
    }
    coder.finish();
    breaks
}
