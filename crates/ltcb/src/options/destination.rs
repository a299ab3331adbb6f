//! Where a command writes: `--out` and `--format` of one that can also write a page, or `IN OUT`.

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

/// The output of a command that takes `IN OUT`.
///
/// gzip and xz take many inputs, so `OUT` may be meant as one. If it exists and `is_like_input`,
/// the error does not suggest `--force`.
pub fn second_name(
    input: &Path,
    output: &Path,
    force: bool,
    is_like_input: impl FnOnce(&Path) -> bool,
) -> Result<Output> {
    Output::derived_from(input, output, force).map_err(|error| {
        if force || !output.is_file() || !is_like_input(output) {
            return error;
        }
        usage(format_args!(
            "{} exists, and looks like an input. This command takes one input, and the second \
             name is the output: give a new name there",
            output.display()
        ))
    })
}
