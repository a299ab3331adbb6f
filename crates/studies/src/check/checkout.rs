//! Keeps a baseline independent of the name of the folder that it is checked out in.
//!
//! That name gets into results through a path such as `.`, or where two paths end alike. It is then
//! the first part of a corpus's name or, for a loose file, of the file's.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use ltcb_corpus::LOOSE_FILES;
use ltcb_results::{Baseline, FileInfo, Results};

/// Gives the checkout in `baseline` the name that it has in `results`, and returns that name.
pub fn rename_as_in(baseline: &mut Baseline, results: &Results) -> Option<String> {
    let stored = HashSet::<_>::from_iter(baseline.files.iter().map(|f| split(&f.corpus, &f.file)));
    let measured = HashSet::<_>::from_iter(results.files.iter().map(|f| split(&f.corpus, &f.file)));
    let [stored_firsts, measured_firsts] =
        [&stored, &measured].map(|names| HashSet::<_>::from_iter(names.iter().map(|name| name.0)));
    let has_unnamed = unnamed_paths(baseline, results).next().is_some();
    let mut arrivals = BTreeMap::<_, Vec<_>>::new();
    for (first, rest) in measured.iter().filter(|(first, _)| !stored_firsts.contains(first)) {
        arrivals.entry(rest).or_default().push(*first);
    }
    // Versions 1 and 2 hold some checkout's own name, which shows in files that differ only by it.
    let mut votes = BTreeMap::<_, usize>::new();
    for (old, rest) in stored.iter().filter(|(first, _)| !measured_firsts.contains(first)) {
        let is_corpus = baseline.corpora.iter().any(|name| name.eq_ignore_ascii_case(old));
        if *old == Baseline::CHECKOUT || !is_corpus && (has_unnamed || !rest.0.is_empty()) {
            for new in arrivals.get(rest).into_iter().flatten() {
                *votes.entry((old.to_string(), new.to_string())).or_default() += 1;
            }
        }
    }
    let ((old, new), _) = votes.into_iter().max_by_key(|(_, count)| *count)?;
    rename(baseline, &old, &new);
    Some(new)
}

/// Puts [`Baseline::CHECKOUT`] for the checkout's name, which [`rename_as_in`] may have found.
pub fn remove_name(baseline: &mut Baseline, results: &Results, found: Option<&str>) {
    let unnamed = unnamed_paths(baseline, results).next();
    let folder = unnamed.unwrap_or(Path::new(".")).canonicalize().unwrap_or_default();
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    // With no unnamed path, a corpus of just that name is some other folder.
    let is_longer = |file: &FileInfo| matches!(split(&file.corpus, &file.file), (first, (rest, _)) if first == name && !rest.is_empty());
    if found.is_some() || unnamed.is_some() || results.files.iter().any(is_longer) {
        rename(baseline, found.unwrap_or(&name), Baseline::CHECKOUT);
    }
}

/// The paths such as `.` and `..`, whose corpus has a name that the user did not type.
fn unnamed_paths<'a>(
    baseline: &'a Baseline,
    results: &'a Results,
) -> impl Iterator<Item = &'a Path> {
    let paths = baseline.paths.iter().chain(&results.run.paths).map(Path::new);
    paths.filter(|path| path.file_name().is_none())
}

/// The first part of the name that may start with the checkout's; its rest, and the other name.
fn split<'a>(corpus: &'a str, file: &'a str) -> (&'a str, (&'a str, &'a str)) {
    let (name, other) = if is_loose(corpus, file) { (file, corpus) } else { (corpus, file) };
    let (first, rest) = name.split_at(first_part(name).len());
    (first, (rest, other))
}

/// Up to any slash, and without any block size such as `@4K`.
fn first_part(name: &str) -> &str {
    let first = name.split('/').next().unwrap_or(name);
    let sized = first.rsplit_once('@').filter(|(_, size)| ltcb_codec::parse_size(size).is_ok());
    sized.map_or(first, |(name, _)| name)
}

fn is_loose(corpus: &str, file: &str) -> bool {
    first_part(corpus) == LOOSE_FILES && !corpus.contains('/') && file.contains('/')
}

fn rename(baseline: &mut Baseline, old: &str, new: &str) {
    let files = baseline.files.iter_mut().map(|entry| (&mut entry.corpus, &mut entry.file));
    let sizes = baseline.sizes.iter_mut().map(|entry| (&mut entry.corpus, &mut entry.file));
    for (corpus, file) in files.chain(sizes) {
        let name = if is_loose(corpus, file) { file } else { corpus };
        if first_part(name) == old {
            name.replace_range(..old.len(), new);
        }
    }
    baseline.files.sort();
    baseline.sizes.sort();
}
