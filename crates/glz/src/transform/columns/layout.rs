//! What the transform does with each column, and how a block's header says so.

use ltcb_codec::{Error, Result};

use super::cells::Syntax;
use super::differences::{Coding, Differences};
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

    pub(super) fn streams(&self) -> usize {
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
        output.extend(
            self.columns
                .iter()
                .map(|column| 2 * column.coding as u8 + u8::from(column.starts_stream)),
        );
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
        Ok(Self {
            syntax: if separators.is_empty() {
                Syntax::Json
            } else {
                Syntax::Delimited(separators)
            },
            columns: columns
                .filter(|columns| !columns.is_empty())
                .ok_or_else(|| Error::damaged("its columns are not valid"))?,
        })
    }
}
