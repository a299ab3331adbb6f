//! Sorts each page's cells into streams.

use super::cells::Cutter;
use super::differences::MORE;
use super::layout::{Layout, PAGE_BYTES, PAGE_END, STREAM_END};

/// Whether `input` is free of the bytes that the transform gives a meaning.
pub fn can_transform(input: &[u8]) -> bool {
    !input.iter().any(|byte| (MORE..=PAGE_END).contains(byte))
}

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
