//! Codec specs, such as `caps+dict:order=prefix+xz:9`, looked up and built.

mod build;
mod groups;
mod registry;
mod resolve;

use ltcb_codec::StageText;
use ltcb_corpus::Input;
use ltcb_results::{CodecInfo, NamedFile};
pub use registry::Registry;
use serde::{Deserialize, Serialize};

use crate::dictionary::{Dictionary, Folds};
use crate::error::{NamedKind, Result};
use crate::library::Library;
use crate::program::Program;
use crate::resource::Resource;

/// A codec, with any transforms before it, ready to build.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spec {
    /// The built-in stages, which are the transforms and any built-in codec.
    stages: Vec<StageText>,
    kind: Kind,
    label: String,
    full: String,
    version: String,
}

/// What the last stage is.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Kind {
    /// With no dictionary, with one, or with one for each fold of a file's messages.
    BuiltIn(Vec<Dictionary>),
    /// A built-in codec in a plan that has trained its dictionaries.
    Trained(Folds),
    /// A built-in codec with its pretrained model.
    Pretrained(Resource),
    Library(Library),
    Program(Box<Program>),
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

    /// Whether its last stage is one of ltcb's own.
    pub fn is_built_in(&self) -> bool {
        matches!(self.kind, Kind::BuiltIn(_) | Kind::Trained(_) | Kind::Pretrained(_))
    }

    /// The name of its last stage.
    pub fn codec_name(&self) -> &str {
        match &self.kind {
            Kind::Library(library) => &library.file.name,
            Kind::Program(program) => program.name(),
            _ => self.stages.last().map_or("", |stage| &stage.name),
        }
    }

    /// Whether it is just the program or the library that `info` describes, with the same files.
    pub fn is_external_codec_of(&self, info: &CodecInfo) -> bool {
        // Results do not hold the command that gave a program's version.
        let own = CodecInfo {
            version: info.version.clone(),
            spread_threads: info.spread_threads,
            ..self.info()
        };
        self.stages.is_empty() && own.is_same_build(info)
    }

    /// The same codec under another label, so that two of one name can share a run.
    #[must_use]
    pub fn with_label(self, label: String) -> Self {
        Self { label, ..self }
    }

    /// Fails if one of `dictionaries` or `models` is used by none of `specs`, since the user meant
    /// it to be.
    pub fn refuse_unused(
        dictionaries: &[NamedFile],
        models: &[NamedFile],
        specs: &[Self],
    ) -> Result<()> {
        let used = Vec::from_iter(specs.iter().filter_map(Self::given_dictionary));
        refuse_unused(NamedKind::Dictionary, dictionaries, &used, "zstd:3,dictionary")?;
        let used = Vec::from_iter(specs.iter().filter_map(Self::model));
        refuse_unused(NamedKind::Model, models, &used, "lm:model")
    }

    pub(crate) fn model(&self) -> Option<&Resource> {
        if let Kind::Pretrained(model) = &self.kind { Some(model) } else { None }
    }

    pub(crate) fn program(&self) -> Option<&Program> {
        if let Kind::Program(program) = &self.kind { Some(program) } else { None }
    }

    pub(crate) fn library(&self) -> Option<&Library> {
        if let Kind::Library(library) = &self.kind { Some(library) } else { None }
    }

    fn dictionaries(&self) -> &[Dictionary] {
        if let Kind::BuiltIn(dictionaries) = &self.kind { dictionaries } else { &[] }
    }

    fn given_dictionary(&self) -> Option<&Resource> {
        self.dictionaries().first()?.file()
    }

    pub(crate) fn has_dictionary(&self) -> bool {
        self.folds().is_some() || !self.dictionaries().is_empty()
    }

    /// Into how many folds it cuts a file's messages.
    pub(crate) fn fold_count(&self) -> usize {
        self.dictionaries().len().max(1)
    }

    fn folds(&self) -> Option<&Folds> {
        if let Kind::Trained(folds) = &self.kind { Some(folds) } else { None }
    }

    /// Its library or its dictionary.
    pub(crate) fn resource(&self) -> Option<&Resource> {
        self.library().map(|library| &library.file).or(self.given_dictionary())
    }

    pub(crate) fn dictionaries_for(&self, input: &Input) -> &[Dictionary] {
        let trained = self.folds().and_then(|folds| folds.of(input));
        trained.map_or(self.dictionaries(), |(_, dictionaries)| dictionaries)
    }

    /// The same for files that have the same dictionary.
    pub(crate) fn fold_of(&self, input: &Input) -> usize {
        self.folds().and_then(|folds| folds.of(input)).map_or(0, |(fold, _)| fold)
    }

    /// The spec with the dictionaries of `input`, and no others.
    pub(crate) fn for_input(&self, input: &Input) -> Self {
        let kind = match &self.kind {
            Kind::Trained(_) => Kind::BuiltIn(self.dictionaries_for(input).into()),
            other => other.clone(),
        };
        let [label, full, version] = [&self.label, &self.full, &self.version].map(String::clone);
        Self { stages: self.stages.clone(), kind, label, full, version }
    }

    pub(crate) fn verify_program_on_this_machine(&mut self) {
        if let Kind::Program(program) = &mut self.kind {
            program.verify_on_this_machine();
        }
    }

    /// Whether nothing runs inside the harness.
    pub(crate) fn is_lone_program(&self) -> bool {
        self.program().is_some() && self.stages.is_empty()
    }

    /// Leaves out each program that stands alone, with its braces unfilled, if a spec fills them.
    pub(crate) fn drop_unfilled_programs(specs: &mut Vec<Self>) {
        let is_filled = |spec: &Self| spec.program().is_some_and(Program::has_parameters);
        let filled = specs.iter().filter(|spec| is_filled(spec));
        let filled = Vec::from_iter(filled.map(|spec| spec.codec_name().to_owned()));
        specs.retain(|spec| {
            !spec.is_lone_program()
                || is_filled(spec)
                || filled.iter().all(|f| f != spec.codec_name())
        });
    }

    pub(crate) fn info(&self) -> CodecInfo {
        let linked = self.library().into_iter().flat_map(|library| &library.linked);
        CodecInfo {
            program: self.program().map(Program::info),
            library: self.library().map(|library| library.file.info()),
            linked: linked.map(Resource::info).collect(),
            dictionary: self.given_dictionary().map(Resource::info),
            model: self.model().map(Resource::info),
            training_sha256: self.folds().map(|folds| folds.sha256.clone()),
            ..CodecInfo::new(&self.label, &self.full, &self.version)
        }
    }
}

fn refuse_unused(
    kind: NamedKind,
    given: &[NamedFile],
    used: &[&Resource],
    example: &str,
) -> Result<()> {
    let is_unused = |given: &&NamedFile| !used.iter().any(|used| used.is_called(&given.name));
    let Some(NamedFile { name, .. }) = given.iter().find(is_unused) else { return Ok(()) };
    let cause = format!("no codec uses it; name it in a spec, as in --codec {example}={name}");
    Err(kind.refusal(name)(cause))
}
