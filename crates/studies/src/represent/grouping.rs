//! From rows to groups of candidates.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use ltcb_results::{FileInfo, Results, Row};

use super::{Candidate, Group, Unranked};

/// What makes files one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GroupBy {
    /// The first folder of the name. Files outside any are the group `.`, or the corpus if all are.
    Folder,
    /// The extension, in lower case.
    Extension,
}

/// Groups, fits and ranks the files of `results` by these codecs. Groups are sorted by name.
pub fn groups<'a>(results: &'a Results, codecs: &[&str], by: GroupBy) -> Vec<Group<'a>> {
    let corpora: HashSet<_> = results.files.iter().map(|file| &file.corpus).collect();
    let in_folders = results.files.iter().filter(|file| file.file.contains('/'));
    let nested: HashSet<_> = in_folders.map(|file| &file.corpus).collect();
    let name = |FileInfo { corpus, file, .. }: &FileInfo| match (by, file.split_once('/')) {
        (GroupBy::Extension, _) => match Path::new(file).extension().filter(|e| !e.is_empty()) {
            Some(extension) => extension.to_string_lossy().to_lowercase(),
            None => "(none)".to_owned(),
        },
        (_, Some((folder, _))) if corpora.len() > 1 => format!("{corpus}/{folder}"),
        (_, Some((folder, _))) => folder.to_owned(),
        (_, None) if corpora.len() == 1 && nested.contains(corpus) => ".".to_owned(),
        (_, None) => corpus.clone(),
    };
    let mut members: BTreeMap<String, Vec<&FileInfo>> = BTreeMap::new();
    for file in &results.files {
        members.entry(name(file)).or_default().push(file);
    }

    let rows: HashMap<_, &Row> = results.rows.iter().map(|row| (row.key(), row)).collect();
    members.into_iter().map(|(name, members)| group(name, members, &rows, codecs)).collect()
}

fn group<'a>(
    name: String,
    mut members: Vec<&'a FileInfo>,
    rows: &HashMap<(&str, &str, &str), &Row>,
    codecs: &[&str],
) -> Group<'a> {
    members.sort_by_key(|file| file.key());
    let (mut files, mut left_out, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for file in members {
        let size = |codec: &&str| rows.get(&(&*file.corpus, &*file.file, *codec))?.compressed_bytes;
        match codecs.iter().map(size).collect() {
            _ if file.bytes == 0 => left_out.push((file, Unranked::Empty)),
            None => left_out.push((file, Unranked::NotMeasured)),
            Some(_) if !seen.insert(&file.sha256) => left_out.push((file, Unranked::Duplicate)),
            Some(compressed_bytes) => {
                files.push(Candidate {
                    file,
                    compressed_bytes,
                    deviation: Err(Unranked::TooFewFiles),
                    pulls_the_line: false,
                });
            }
        }
    }
    Group { name, files, left_out, lines: Vec::new() }.ranked(codecs.len())
}
