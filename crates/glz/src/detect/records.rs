//! Finds whether text is records, and what to do with each of their columns.

use crate::transform::columns::{Cell, Coding, Column, Cutter, Differences, Layout, Syntax};

// These numbers were set by trial. A wrong choice costs size, and never correctness.
/// The start of the block is the sample, which is compressed several times for each syntax. A larger
/// one shows better which columns predict each other, and takes longer.
const SAMPLE_BYTES: usize = 1 << 18;
const MAX_COLUMNS: usize = 64;
const MAX_COLUMNS_OF_WORDS: usize = 12;
const MIN_RECORDS: usize = 32;
/// A byte may be a separator if this percentage of the lines have it equally often.
const REGULAR_PERCENT: usize = 50;
/// A coding is tried if it makes this percentage of a column's cells differences.
const DIFFERENCES_PERCENT: usize = 25;
/// A column is tried together with at most this many before it.
const MAX_NEIGHBOURS: usize = 3;
/// About what a trial pays for starting afresh, which the whole block does not.
const TRIAL_OVERHEAD_BYTES: usize = 80;

/// The ways to transform `block` that are worth a trial. `size` compresses a text.
pub fn column_layouts(block: &[u8], size: impl Fn(&[u8]) -> usize) -> Vec<Layout> {
    let sample = &block[..block.len().min(SAMPLE_BYTES)];
    let choose = |(syntax, most_columns)| choose_columns(sample, syntax, most_columns, &size);
    syntaxes(sample).into_iter().map(choose).collect()
}

/// Each comes with the most columns that it may have.
fn syntaxes(sample: &[u8]) -> Vec<(Syntax, usize)> {
    let keys = memchr::memmem::find_iter(sample, b"\":").count();
    if keys >= MIN_RECORDS && matches!(sample.trim_ascii_start().first(), Some(b'{' | b'[')) {
        return vec![(Syntax::Json, MAX_COLUMNS)];
    }
    let is_record = |line: &&[u8]| !line.trim_ascii().is_empty() && line[0] != b'#';
    let lines = Vec::from_iter(sample.split(|byte| *byte == b'\n').filter(is_record));
    if lines.len() < MIN_RECORDS {
        return Vec::new();
    }
    let is_usual = |count: usize| 100 * count >= REGULAR_PERCENT * lines.len();
    let is_regular = |separator: &u8| {
        let mut by_count = [0; MAX_COLUMNS];
        for line in &lines {
            by_count[memchr::memchr_iter(*separator, line).count().min(MAX_COLUMNS - 1)] += 1;
        }
        by_count[1..].iter().copied().any(is_usual)
    };
    let regular = |bytes: &[u8]| Vec::from_iter(bytes.iter().copied().filter(is_regular));
    let starts_with_code = |line: &&&[u8]| {
        let mut first_word = line.trim_ascii_start().iter().take_while(|byte| **byte != b' ');
        line.contains(&b' ') && first_word.any(u8::is_ascii_digit)
    };

    let mut sets = vec![(regular(b",;\t|"), MAX_COLUMNS)];
    if is_usual(lines.iter().filter(starts_with_code).count()) {
        // A table of codes may have fields inside others. A log has a few between spaces, and then text.
        sets.push((regular(b",;\t|#.[]=:"), MAX_COLUMNS));
        sets.push(([&sets[0].0[..], b" "].concat(), MAX_COLUMNS_OF_WORDS));
    }
    sets.dedup();
    sets.retain(|(separators, _)| !separators.is_empty());
    sets.into_iter().map(|(separators, most)| (Syntax::Delimited(separators), most)).collect()
}

/// Gives each column in turn its best coding, and then a stream of its own unless it is smaller
/// among the columns before it.
fn choose_columns(
    sample: &[u8],
    syntax: Syntax,
    most_columns: usize,
    size: impl Fn(&[u8]) -> usize,
) -> Layout {
    let cells = Vec::from_iter(Cutter::new(&syntax, most_columns).cells(sample));
    let mut counts = [0; MAX_COLUMNS];
    cells.iter().for_each(|(column, _)| counts[*column] += 1);
    // One more column takes whatever is rare.
    let common = counts.iter().rposition(|count| *count >= MIN_RECORDS).map_or(0, |last| last + 1);
    let size_of = |first: usize, codings: &[Coding]| {
        size(&encode(&cells, first, codings).0).saturating_sub(TRIAL_OVERHEAD_BYTES)
    };

    let (mut columns, mut neighbours) = (Vec::new(), Vec::new());
    for (index, count) in counts.into_iter().enumerate().take(most_columns.min(common + 1)) {
        let applies = |coding: &Coding| {
            *coding == Coding::Plain
                || 100 * encode(&cells, index, &[*coding]).1 > DIFFERENCES_PERCENT * count
        };
        let trials = Coding::ALL
            .into_iter()
            .filter(applies)
            .map(|coding| (size_of(index, &[coding]), coding));
        let (alone, coding) = trials.min_by_key(|(bytes, _)| *bytes).unwrap_or((0, Coding::Plain));
        let mut column = Column { starts_stream: index > 0, coding };
        if index > 0 {
            let first = index - neighbours.len();
            let mut least = size_of(first, &neighbours) + alone;
            // A difference may hide what the neighbours predict.
            for coding in [Some(coding), (coding != Coding::Plain).then_some(Coding::Plain)]
                .into_iter()
                .flatten()
            {
                let together = size_of(first, &[&neighbours[..], &[coding]].concat());
                if together < least {
                    (least, column) = (together, Column { starts_stream: false, coding });
                }
            }
        }
        let kept = if column.starts_stream { 0 } else { neighbours.len().min(MAX_NEIGHBOURS - 1) };
        neighbours.drain(..neighbours.len() - kept);
        neighbours.push(column.coding);
        columns.push(column);
    }
    Layout { syntax, columns }
}

/// The cells of the columns from `first` on, as one stream, and how many became differences.
fn encode(cells: &[(usize, Cell<'_>)], first: usize, codings: &[Coding]) -> (Vec<u8>, usize) {
    let mut columns = Vec::from_iter(codings.iter().copied().map(Differences::new));
    let (mut stream, mut differences) = (Vec::new(), 0);
    for (column, cell) in cells {
        if let Some(column) = columns.get_mut(column.wrapping_sub(first)) {
            differences += usize::from(column.encode(*cell, &mut stream));
        }
    }
    (stream, differences)
}
