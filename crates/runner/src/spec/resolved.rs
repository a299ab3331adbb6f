use std::collections::HashSet;

use ltcb_corpus::Input;
use ltcb_results::CodecInfo;
use serde::{Deserialize, Serialize};

use crate::dictionary::{Dictionary, Folds};
use crate::hashed_file::HashedFile;
use crate::library::Library;
use crate::program::Program;

/// A spec whose names, levels and keys have all been checked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spec {
    pub(super) label: String,
    pub(super) full: String,
    /// The least that a decoder must be told.
    pub(super) for_decoding: String,
    pub(super) version: String,
    /// The last stage, if that is a program.
    pub(super) program: Option<Program>,
    /// The last stage, if that is a library.
    #[serde(default)]
    pub(super) library: Option<Library>,
    /// The last stage's dictionary.
    #[serde(default)]
    pub(super) dictionary: Option<Dictionary>,
    /// In a plan, the dictionaries of a spec that trains them.
    #[serde(default)]
    pub(super) folds: Option<Folds>,
}

impl Spec {
    /// The spec as the user would type it, such as `ppmd:order=16`.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The spec with every parameter written out.
    pub fn full(&self) -> &str {
        &self.full
    }

    pub(crate) fn for_decoding(&self) -> &str {
        &self.for_decoding
    }

    pub(crate) fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }

    pub(crate) fn library(&self) -> Option<&Library> {
        self.library.as_ref()
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.program.is_none() && self.library.is_none()
    }

    /// The files of its library and of its dictionary.
    pub(crate) fn named_files(&self) -> impl Iterator<Item = &HashedFile> {
        let dictionary = self.dictionary.as_ref().and_then(Dictionary::file);
        self.library.iter().map(|library| &library.file).chain(dictionary)
    }

    pub(crate) fn dictionary_for(&self, input: &Input) -> Option<&Dictionary> {
        let trained = self.folds.as_ref().and_then(|folds| folds.of(input));
        trained.map(|(_, dictionary)| dictionary).or(self.dictionary.as_ref())
    }

    /// The same for files that have the same dictionary.
    pub(crate) fn fold_of(&self, input: &Input) -> usize {
        self.folds.as_ref().and_then(|folds| folds.of(input)).map_or(0, |(fold, _)| fold)
    }

    /// The spec with the dictionary of `input`, and no others.
    pub(crate) fn for_input(&self, input: &Input) -> Self {
        Self {
            label: self.label.clone(),
            full: self.full.clone(),
            for_decoding: self.for_decoding.clone(),
            version: self.version.clone(),
            program: self.program.clone(),
            library: self.library.clone(),
            dictionary: self.dictionary_for(input).cloned(),
            folds: None,
        }
    }

    pub(crate) fn verify_program_on_this_machine(&mut self) {
        self.program.iter_mut().for_each(Program::verify_on_this_machine);
    }

    /// Whether nothing runs inside the harness.
    pub(crate) fn is_lone_program(&self) -> bool {
        self.program.is_some() && !self.label.contains('+')
    }

    /// Leaves out each program that stands alone, with its braces unfilled, if a spec fills them.
    pub(crate) fn drop_unfilled_programs(specs: &mut Vec<Self>) {
        let programs = specs.iter().filter_map(Self::program);
        let filled = programs.filter(|program| program.has_parameters());
        let filled = HashSet::<String>::from_iter(filled.map(|program| program.name().into()));
        specs.retain(|spec| !filled.contains(&spec.label));
    }

    pub(crate) fn info(&self) -> CodecInfo {
        let mut info = CodecInfo::new(&self.label, &self.full, &self.version);
        info.program = self.program().map(Program::info);
        info.library = self.library().map(|library| library.file.info());
        info.linked =
            self.library.iter().flat_map(|library| &library.linked).map(HashedFile::info).collect();
        info.dictionary = self.dictionary.as_ref().and_then(Dictionary::file).map(HashedFile::info);
        info.training_sha256 = self.folds.as_ref().map(|folds| folds.sha256.clone());
        info
    }
}
