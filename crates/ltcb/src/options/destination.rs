//! `--out` and `--format` of a command that can also write a page.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use ltcb_report::Format;

use crate::exit::usage;
use crate::output::Output;
use crate::streams;

pub const HTML: &str = "html";

/// None for HTML, which is a page and not only tables.
pub fn format_or_page(format: Option<&str>, out: Option<&Path>) -> Result<Option<Format>> {
    match (format, out.filter(|path| !streams::is_standard(path))) {
        (Some(name), _) if name.eq_ignore_ascii_case(HTML) => Ok(None),
        (Some(name), _) => Ok(Some(name.parse()?)),
        (None, None) => Ok(Some(Format::Table)),
        (None, Some(path)) if path.extension().is_some_and(|e| e.eq_ignore_ascii_case(HTML)) => {
            Ok(None)
        }
        (None, Some(path)) => Format::from_extension(path).map(Some).ok_or_else(|| {
            usage("--out must end in .html, .md, .tex, .csv, .json or .txt, or have a --format")
        }),
    }
}

/// With no output, it prints.
pub fn write_to(
    output: Option<Output>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    match output {
        Some(output) => output.fill(write),
        None => streams::print(write),
    }
}
