//! The groups of a run, and the export of their typical files as a new corpus.

use std::cell::OnceCell;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use ltcb_corpus::{Input, Manifest};
use ltcb_files::sha256_hex;
use ltcb_results::{FileInfo, Results};
use ltcb_runner::{Harness, Registry};

use super::group::{Group, GroupBy, Unranked, groups};
use super::prediction::Agreement;
use crate::error::{Error, Result};
use crate::names::{codec_in, distinct};

/// The files of a run in ranked groups, and how many to pick from each.
pub struct Picks<'a> {
    pub(super) results: &'a Results,
    /// Those that the groups were fitted by.
    pub(super) codecs: Vec<&'a str>,
    pub(super) groups: Vec<Group<'a>>,
    pub(super) count: usize,
    has_many_corpora: bool,
    agreement: OnceCell<Option<Agreement>>,
}

impl<'a> Picks<'a> {
    /// Ranks by the codecs that the `typed` specs stand for, or by all if there are none.
    pub fn new(
        registry: &Registry,
        results: &'a Results,
        typed: &[String],
        by: GroupBy,
        count: usize,
    ) -> Result<Self> {
        if distinct(results.files.iter().map(|file| file.block_size)).len() > 1 {
            let why = "the results have each file at several block sizes: give a run with one --block-size";
            return Err(Error::Request(why.into()));
        }
        let named = typed.iter().map(|typed| codec_in(results, registry, typed));
        let named = distinct(named.collect::<Result<Vec<_>>>()?.concat());
        let codecs = if named.is_empty() { results.labels() } else { named };
        let (groups, has_many_corpora) =
            (groups(results, &codecs, by), results.corpora().len() > 1);
        Ok(Self { results, codecs, groups, count, has_many_corpora, agreement: OnceCell::new() })
    }

    /// How many files took no part because a codec is not ok on them.
    pub fn unmeasured(&self) -> usize {
        let left_out = self.groups.iter().flat_map(|group| &group.left_out);
        left_out.filter(|(_, why)| *why == Unranked::NotMeasured).count()
    }

    /// A name that no other file has: its own, after its corpus if there are several.
    pub(super) fn name(&self, FileInfo { corpus, file, .. }: &FileInfo) -> String {
        if self.has_many_corpora { format!("{corpus}/{file}") } else { file.clone() }
    }

    pub(super) fn agreement(&self) -> Option<&Agreement> {
        self.agreement
            .get_or_init(|| Agreement::new(&self.groups, &self.codecs, self.count))
            .as_ref()
    }

    /// How well the picks predict the whole set, in a few lines.
    pub fn agreement_in_words(&self) -> Vec<String> {
        self.agreement().map(Agreement::in_words).unwrap_or_default()
    }

    /// Copies the picked files to `folder`, and returns the new manifest's path. They are among the
    /// `inputs` or, if there are none, near the results file at `path`.
    pub fn export(
        &self,
        harness: Harness,
        folder: &Path,
        mut inputs: Vec<Input>,
        path: &Path,
    ) -> Result<PathBuf> {
        let picks = self.groups.iter().flat_map(|group| group.picks(self.count, None));
        let chosen = Vec::from_iter(picks.map(|pick| pick.file));
        if inputs.is_empty() {
            inputs = self.locate(harness, &chosen, path);
        }
        if chosen.is_empty() {
            let why = "no group has a typical file, so there is nothing to export";
            return Err(Error::Failed(why.into()));
        }
        let mut members = Vec::new();
        for file in chosen {
            let name = self.name(file);
            let Some(input) = inputs.iter().find(|input| input.sha256 == file.sha256) else {
                return Err(Error::Failed(format!(
                    "cannot export {name}: it has moved or changed; try from the folder where the run was started"
                )));
            };
            members.push(Input { name, ..input.clone() });
        }
        let agreement = self.agreement_in_words().join(" ");
        let description = format!("Typical files of each group, by ltcb represent. {agreement}");
        let write = |member: &Input, copy: &mut fs::File| harness.registry.copy(member, copy);
        Ok(ltcb_corpus::export(folder, "typical", &description, &members, write)?)
    }

    /// Finds the `chosen` files, for which results hold no paths. It looks in the cache and at what the
    /// run's command line named, from here and from the results file's folder. The checksum decides.
    fn locate(&self, harness: Harness, chosen: &[&FileInfo], results_path: &Path) -> Vec<Input> {
        let bases = [Path::new(""), results_path.parent().unwrap_or(results_path)];
        let command = self.results.run.command.iter();
        let words = command.map(|word| word.strip_prefix("--corpus=").unwrap_or(word));
        let named = Vec::from_iter(words.flat_map(|word| bases.map(|base| base.join(word))));
        let manifests = named.iter().filter(|path| path.extension().is_some_and(|e| e == "toml"));
        let corpora = chosen.iter().map(|file| &*file.corpus);
        let corpora = manifests.filter_map(|path| path.to_str()).chain(corpora);
        let cached = corpora.flat_map(Manifest::find).map(|corpus| harness.cache.folder(&corpus));
        let places = Vec::from_iter(named.iter().cloned().chain(cached));

        let find = |file: &&FileInfo| {
            let is_it = |input: &Input| {
                let may_be = |found: fs::Metadata| {
                    found.is_file() && (file.unpacked || found.len() == file.bytes)
                };
                input.path.metadata().is_ok_and(may_be)
                    && harness
                        .registry
                        .read(input)
                        .is_ok_and(|bytes| sha256_hex(&bytes) == file.sha256)
            };
            let paths = places.iter().flat_map(|place| [place.join(&file.file), place.clone()]);
            paths.map(|path| (*file).clone().into_input(path)).find(is_it)
        };
        chosen.iter().filter_map(find).collect()
    }
}

/// Fails if [`Picks::export`] cannot write to `folder`, or if that has files and `force` is not set.
pub fn check_folder(folder: &Path, force: bool) -> Result<()> {
    let name = folder.display();
    match fs::read_dir(folder).map(|mut entries| entries.next().is_some()) {
        Ok(true) if !force => {
            Err(Error::Request(format!("{name} is not empty: pass --force to write into it")))
        }
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(Error::Request(format!("cannot export to {name}: {error}")))
        }
        _ => Ok(()),
    }
}
