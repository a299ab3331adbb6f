//! What a title calls the data.

use ltcb_results::{FileInfo, Results};

use crate::tables::cells::counted;

/// The corpus, or its file if it has only one.
pub fn name(results: &Results, corpus: &str) -> String {
    match files(results, corpus)[..] {
        [only] if only.file == corpus || results.files.len() == 1 => only.file.clone(),
        [only] => format!("{} in {corpus}", only.file),
        _ => corpus.to_owned(),
    }
}

/// Like [`name`], with the number of files if there are several.
pub fn name_with_count(results: &Results, corpus: &str) -> String {
    match files(results, corpus).len() {
        1 => name(results, corpus),
        count => format!("{corpus}, {}", counted(count, "file")),
    }
}

pub fn files<'a>(results: &'a Results, corpus: &str) -> Vec<&'a FileInfo> {
    results.files.iter().filter(|file| file.corpus == corpus).collect()
}
