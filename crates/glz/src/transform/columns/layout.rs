//! What the transform does with each column, and how a block's header says so.

use ltcb_codec::{Error, Result};

use super::cells::{Cutter, Syntax};
use super::differences::{Coding, Differences, MORE};
use crate::source::Source;

/// These end each stream of a page but the last, and the page.
pub const STREAM_END: u8 = 3;
pub const PAGE_END: u8 = 4;
/// A page ends with the cell that brings its transformed text to this length.
pub const PAGE_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    /// Otherwise its cells go among those of the column before, which suits columns that predict
    /// each other.
    pub starts_stream: bool,
    pub coding: Coding,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub syntax: Syntax,
    /// From 1 to 255.
    pub columns: Vec<Column>,
}

impl Layout {
    /// For each column, its stream and its first state.
    pub(super) fn start(&self) -> Vec<(usize, Differences)> {
        let mut stream = 0;
        let start = |column: &Column| {
            stream += usize::from(column.starts_stream);
            (stream, Differences::new(column.coding))
        };
        self.columns.iter().map(start).collect()
    }

    fn streams(&self) -> usize {
        1 + self.columns.iter().filter(|column| column.starts_stream).count()
    }

    pub fn write(&self, output: &mut Vec<u8>) {
        let separators = match &self.syntax {
            Syntax::Delimited(separators) => &separators[..],
            Syntax::Json => &[],
        };
        output.push(separators.len() as u8);
        output.extend(separators);
        output.push(self.columns.len() as u8);
        let byte = |column: &Column| 2 * column.coding as u8 + u8::from(column.starts_stream);
        output.extend(self.columns.iter().map(byte));
    }

    pub fn read(source: &mut Source<'_>) -> Result<Self> {
        let mut list = || -> Result<Vec<u8>> {
            let ([length], mut bytes) = (source.array()?, Vec::new());
            source.bytes(length.into(), &mut bytes).map(|()| bytes)
        };
        let (separators, columns) = (list()?, list()?);
        let column = |byte: &u8| {
            let coding = *Coding::ALL.get(usize::from(byte / 2))?;
            Some(Column { starts_stream: byte % 2 == 1, coding })
        };
        let columns = columns.iter().map(column).collect::<Option<Vec<_>>>();
        let Some(columns) = columns.filter(|columns| !columns.is_empty()) else {
            return Err(Error::damaged("its columns are not valid"));
        };
        let syntax =
            if separators.is_empty() { Syntax::Json } else { Syntax::Delimited(separators) };
        Ok(Self { syntax, columns })
    }
}

/// Whether `input` is free of the bytes that the transform gives a meaning.
pub fn can_transform(input: &[u8]) -> bool {
    !input.iter().any(|byte| (MORE..=PAGE_END).contains(byte))
}

/// Sorts each page's cells into streams.
pub fn forward(input: &[u8], layout: &Layout) -> Vec<u8> {
    let mut output = Vec::with_capacity(input.len());
    let (mut columns, mut streams) = (layout.start(), vec![Vec::new(); layout.streams()]);
    let mut cells = Cutter::new(&layout.syntax, columns.len()).cells(input).peekable();
    while cells.peek().is_some() {
        let mut page_bytes = 0;
        while page_bytes < PAGE_BYTES
            && let Some((column, cell)) = cells.next()
        {
            let (stream, differences) = &mut columns[column];
            let stream = &mut streams[*stream];
            let before = stream.len();
            differences.encode(cell, stream);
            page_bytes += stream.len() - before;
        }
        for stream in &mut streams {
            output.append(stream);
            output.push(STREAM_END);
        }
        output.pop();
        output.push(PAGE_END);
    }
    output
}
