//! Where each line of the joined text ends. Both directions share it, through [`Coder`].

use wide::u8x16;

use crate::entropy::coder::{AdaptiveBit, AdaptiveNumber, Coder};

/// The end of a line is looked for in this many bytes.
pub const WINDOW: usize = 128;
pub const MAX_INDENT: usize = 32;
/// A distance from the width counts as a context up to this.
const MAX_DISTANCE: usize = 15;
pub const LINE_BREAKS: [&[u8]; 4] = [b"\n", b"\r\n", b" \n", b" \r\n"];

/// What holds for a whole block.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The index in [`LINE_BREAKS`] of what a joining space stands for.
    pub line_break: u8,
    /// No shorter line is joined to the next. It is below [`WINDOW`].
    pub shortest: u8,
    /// The first guess of the last column that a line may fill.
    pub width: u8,
}

impl Layout {
    pub fn line_break(self) -> &'static [u8] {
        LINE_BREAKS[usize::from(self.line_break) % LINE_BREAKS.len()]
    }
}

/// The end of a line.
#[derive(Clone, Copy, Debug, Default)]
pub struct LineEnd {
    /// The place in the window of its last byte.
    pub at: usize,
    /// If that byte is a space that joins two lines: the indentation of the second.
    pub indent: Option<usize>,
}

#[derive(Default)]
pub struct LineModel {
    shortest: u32,
    width: usize,
    /// Of the current line, if it was joined to the one before.
    indent: Option<usize>,
    /// These two by whether the later place is no space, and by its distance from the width.
    is_later: [[AdaptiveBit; MAX_DISTANCE + 1]; 2],
    is_earlier: [[AdaptiveBit; MAX_DISTANCE + 1]; 2],
    /// By whether the line was joined to the one before, and whether it is indented.
    keeps_indent: [[AdaptiveBit; 2]; 2],
    new_indent: AdaptiveNumber,
}

impl LineModel {
    pub fn new(layout: Layout) -> Self {
        let shortest = u32::from(layout.shortest) % u128::BITS;
        Self { shortest, width: layout.width.into(), ..Self::default() }
    }

    /// Codes the end of the line that starts `window`. The encoder gives the next joining space,
    /// which may lie in a later line.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl Coder,
        window: &[u8; WINDOW],
        known: LineEnd,
    ) -> LineEnd {
        // 1. A line ends at its line feed or with the window, unless a space ends it sooner.
        let spaces = places_of(b' ', window);
        let last = (places_of(b'\n', window) | 1 << (WINDOW - 1)).trailing_zeros() as usize;
        let candidates = spaces & below(last) & u128::MAX << self.shortest;
        let (was_joined, column) = (self.indent.is_some(), self.indent.take().unwrap_or(0));
        if candidates == 0 {
            return LineEnd { at: last, indent: None };
        }
        let at = self.code_place(coder, (candidates | 1 << last, last), column, known.at.min(last));
        if at == last {
            return LineEnd { at, indent: None };
        }
        // 2. The next line is mostly indented as this one is.
        let own =
            if was_joined { column } else { (spaces.trailing_ones() as usize).min(MAX_INDENT) };
        let known = known.indent.unwrap_or(0);
        let keeps_indent = &mut self.keeps_indent[usize::from(was_joined)][usize::from(own > 0)];
        self.indent = Some(match keeps_indent.code(coder, known == own) {
            true => own,
            false => {
                self.new_indent.code(coder, known as u32 + 1, MAX_INDENT as u32 + 1) as usize - 1
            }
        });
        LineEnd { at, indent: self.indent }
    }

    /// Starts from the last candidate that fits the width, and steps to the true one. A line that
    /// shows the width to be wrong moves it by one.
    #[inline(always)]
    fn code_place(
        &mut self,
        coder: &mut impl Coder,
        (candidates, last): (u128, usize),
        column: usize,
        known: usize,
    ) -> usize {
        let limit = self.width.saturating_sub(column).min(WINDOW - 1);
        let after = |at: usize| (candidates & !below(at) << 1).trailing_zeros() as usize;
        let before =
            |at: usize| (candidates & below(at)).checked_ilog2().map(|place| place as usize);
        let first = candidates.trailing_zeros() as usize;
        let guess =
            (candidates & (below(limit) << 1 | 1)).checked_ilog2().map_or(first, |at| at as usize);
        let distance = |at: usize| at.abs_diff(limit).min(MAX_DISTANCE);

        let mut at = guess;
        while at < last
            && let next = after(at)
            && self.is_later[usize::from(next == last)][distance(next)].code(coder, known > at)
        {
            at = next;
        }
        while at <= guess
            && let Some(previous) = before(at)
            && self.is_earlier[usize::from(at == last)][distance(at)].code(coder, known < at)
        {
            at = previous;
        }
        self.width = (self.width + usize::from(at > limit && at < last))
            .saturating_sub(usize::from(at < guess));
        at
    }
}

/// The bits for the places before `at`, which is below [`WINDOW`].
#[inline(always)]
fn below(at: usize) -> u128 {
    (1 << (at % WINDOW)) - 1
}

/// A bit for each place in `window` that holds `byte`.
#[inline(always)]
fn places_of(byte: u8, window: &[u8; WINDOW]) -> u128 {
    let mut places = 0;
    for (index, block) in window.as_chunks().0.iter().enumerate() {
        let equal = u8x16::from_array(*block).simd_eq(u8x16::splat(byte));
        places |= u128::from(equal.to_bitmask() as u16) << (16 * index);
    }
    places
}

/// The window at the start of `text`. Line feeds fill it past the end.
pub fn padded_window(text: &[u8]) -> [u8; WINDOW] {
    let (mut window, length) = ([b'\n'; WINDOW], text.len().min(WINDOW));
    window[..length].copy_from_slice(&text[..length]);
    window
}
