//! The specs of a batch of format version 1 or 2, as far as they tell which codec gave its rows.

use ltcb_results::{CodecInfo, ProgramInfo, UsedFile};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Specs {
    specs: Vec<Spec>,
}

#[derive(Deserialize)]
struct Spec {
    label: String,
    full: String,
    version: String,
    program: Option<Program>,
    library: Option<Library>,
    dictionary: Option<Dictionary>,
    folds: Option<Folds>,
}

#[derive(Deserialize)]
struct Program {
    compress: Command,
    decompress: Command,
    sha256: String,
    templates: Option<[String; 2]>,
    #[serde(default)]
    is_known_tool: bool,
}

#[derive(Deserialize)]
struct Command {
    text: String,
}

#[derive(Deserialize)]
struct Library {
    file: File,
    linked: Vec<File>,
}

#[derive(Deserialize)]
enum Dictionary {
    Given(File),
}

#[derive(Deserialize)]
struct File {
    typed: String,
    sha256: String,
}

#[derive(Deserialize)]
struct Folds {
    sha256: String,
}

impl Specs {
    /// `threads` is the batch's setting.
    pub fn into_codecs(self, threads: Option<usize>) -> Vec<CodecInfo> {
        let used = |File { typed, sha256 }| UsedFile { path: typed, sha256 };
        let program = |old: Program| {
            let [compress, decompress] =
                old.templates.unwrap_or([old.compress.text, old.decompress.text]);
            let known_tool = old.is_known_tool;
            ProgramInfo { known_tool, ..ProgramInfo::new(&compress, &decompress, &old.sha256) }
        };
        let codec = |old: Spec| {
            let (library, linked) = old.library.map(|old| (old.file, old.linked)).unzip();
            CodecInfo {
                spread_threads: threads.filter(|_| old.program.is_none()),
                program: old.program.map(program),
                library: library.map(used),
                linked: linked.into_iter().flatten().map(used).collect(),
                dictionary: old.dictionary.map(|Dictionary::Given(file)| used(file)),
                training_sha256: old.folds.map(|folds| folds.sha256),
                ..CodecInfo::new(&old.label, &old.full, &old.version)
            }
        };
        self.specs.into_iter().map(codec).collect()
    }
}
