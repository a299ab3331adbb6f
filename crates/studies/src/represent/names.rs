use ltcb_results::{FileInfo, Results};

/// Calls files by their names, with their corpus in front if there are several.
#[derive(Clone, Copy, Debug)]
pub struct FileNames {
    with_corpus: bool,
}

impl FileNames {
    /// For the files of `results`.
    pub fn of(results: &Results) -> Self {
        Self { with_corpus: results.corpora().len() > 1 }
    }

    /// A name that no other of those files has.
    pub fn get(self, FileInfo { corpus, file, .. }: &FileInfo) -> String {
        if self.with_corpus { format!("{corpus}/{file}") } else { file.clone() }
    }
}
