//! What the decompressor gets of all that the compressor had and made.

use std::fs;
use std::path::{Path, PathBuf};

use super::call::{Call, Ended};
use super::command::{CommandLine, OUTPUT};
use super::named::is_code;
use super::names;
use super::output::listed;

/// The file that calls are made on.
#[derive(Clone, Debug, Default)]
pub struct Original {
    /// It gives the input its extension.
    pub name: String,
    /// The decompressor is not given this file.
    pub path: PathBuf,
}

impl Original {
    /// Whether `path` is this file, or a folder that holds it. A program needs its own code, even
    /// when that is among the files that are measured.
    pub fn is_given_by(&self, path: impl AsRef<Path>) -> bool {
        let holds = |own: PathBuf| fs::canonicalize(&path).is_ok_and(|path| own.starts_with(path));
        self.path.canonicalize().is_ok_and(holds) && !is_code(path.as_ref())
    }
}

/// What the compressor's first call on a file showed, and later calls keep to.
#[derive(Clone)]
pub struct Passing {
    pub from_stdout: bool,
    /// What the decompressor's input is called.
    pub name: String,
    /// The user's files that the decompressor names and is not given.
    pub withheld: Vec<PathBuf>,
    /// What may explain a failure to decompress.
    pub remarks: Vec<String>,
    /// The length of the input.
    pub bytes: u64,
}

impl Passing {
    /// After a `call` that wrote its output to `file`, or else to standard output.
    pub fn new(
        call: &Call,
        ended: &Ended,
        file: Option<&Path>,
        original: &Original,
        decompress: &CommandLine,
    ) -> Self {
        let name = file.and_then(Path::to_str).map_or(names::COMPRESSED.into(), |chosen| {
            names::for_decompressor(chosen, call.input_name, &decompress.named.own_names)
        });
        let mut remarks = Vec::new();
        if !ended.stderr_tail.is_empty() {
            remarks.push(format!("The compressor printed: {}", ended.stderr_tail));
        }

        let mut withheld = ended.workspace.rewritten_files();
        let mut left = [ended.workspace.new_files(), withheld.clone()].concat();
        left.retain(|other| Some(&**other) != file && other != call.input_name);
        if !left.is_empty() {
            let left = listed(&left);
            remarks.push(match file {
                Some(_) => format!("The decompressor gets one file, and not {left} as well"),
                None => format!(
                    "The decompressor gets the compressor's standard output, and not {left}: \
                     name an output file {OUTPUT}"
                ),
            });
        }
        let provided = decompress.named.provided.iter();
        for (relative, _) in provided.filter(|(_, source)| original.is_given_by(source)) {
            let name = relative.display();
            remarks
                .push(format!("The decompressor is not given `{name}`, which holds the original"));
            withheld.push(relative.into());
        }
        let bytes = call.input.len() as u64;
        Self { from_stdout: file.is_none(), name, withheld, remarks, bytes }
    }
}
