use ltcb_codec::{Codec, Family, Key, Params, SpecText, Stage, StageText, did_you_mean};
use ltcb_corpus::Input;
use ltcb_results::{CodecChoice, Error, KnownTool, NamedFile, Result, RunDescription, YARDSTICK};

use super::chain::Chain;
use super::external::External;
use super::groups::{self, Groups};
use super::named_files::{NamedFiles, stored_name};
use super::resolved::Spec;
use crate::dictionary::{Dictionary, FoldsCache, Training};
use crate::hashed_file::HashedFile;
use crate::library::LibraryCodec;
use crate::program::{Program, known};

/// The key that leaves out a format's frame and checksum.
const RAW: &str = "raw";
const UNTRAINED: &str = "`trained` needs the files of a run. Make a dictionary with `ltcb train`, and \
                         give it with `--dictionary NAME FILE` and `dictionary=NAME`";

/// Every codec, transform, external program, library and dictionary that a spec may name.
#[derive(Clone, Debug)]
pub struct Registry {
    families: Vec<Family>,
    groups: Groups,
    programs: Vec<Program>,
    /// Only a run's specs can name known tools, so that no file that is opened can start one.
    takes_tools: bool,
    named_files: NamedFiles,
}

impl Registry {
    /// A registry of these families. Of two with one name, the first is used.
    pub fn new(families: impl IntoIterator<Item = Family>) -> Self {
        Self {
            families: families.into_iter().collect(),
            groups: &[],
            programs: Vec::new(),
            takes_tools: false,
            named_files: NamedFiles::default(),
        }
    }

    /// Lets `@name` stand for some specs. `@all`, which is every codec at its defaults, needs no entry.
    #[must_use]
    pub fn with_groups(self, groups: &'static [(&'static str, &'static [&'static str])]) -> Self {
        Self { groups, ..self }
    }

    /// The families, in the order given.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// The known tools that are on `PATH`.
    pub fn installed_tools(&self) -> Vec<&'static KnownTool> {
        KnownTool::all().iter().filter(|tool| known::missing_executable(tool).is_none()).collect()
    }

    fn installed_names(&self) -> std::result::Result<Vec<String>, String> {
        let names = Vec::from_iter(self.installed_tools().into_iter().map(KnownTool::name));
        let none = || "no known tool is on PATH; `ltcb codecs --tools` lists them".to_owned();
        Some(names).filter(|names| !names.is_empty()).ok_or_else(none)
    }

    /// Lets specs name `program`, and returns the spec that runs it alone.
    pub fn add_program(&mut self, program: Program) -> Result<Spec> {
        let name = program.name().to_owned();
        let refuse = |cause: &str| Error::Program { name: name.clone(), cause: cause.into() };
        if name.eq_ignore_ascii_case(YARDSTICK) {
            return Err(refuse("that is the yardstick's name; call the program something else"));
        }
        if self.named_files.library(&name).is_some() {
            return Err(refuse("a library has this name"));
        }
        if self.program(&name).is_some() {
            return Err(refuse("two programs have this name"));
        }
        let spec =
            self.resolve(&[], Some(External::alone(&program))).map_err(|cause| refuse(&cause))?;
        self.programs.push(program);
        Ok(spec)
    }

    /// Lets specs name a dictionary.
    pub fn add_dictionary(&mut self, dictionary: &NamedFile) -> Result<()> {
        self.named_files.add_dictionary(dictionary)
    }

    /// Adds the programs, libraries and dictionaries of `description`, and returns the specs of all its
    /// codecs, in order.
    pub fn specs_of(&mut self, description: &RunDescription) -> Result<Vec<Spec>> {
        self.takes_tools = true;
        // Programs are added first, since any spec may end in one.
        let mut programs = Vec::new();
        for commands in description.programs() {
            programs.push(self.add_program(Program::from_commands(commands)?)?);
        }
        for library in description.libraries() {
            let is_taken =
                self.family(&library.name).is_some() || self.program(&library.name).is_some();
            self.named_files.add_library(library, is_taken)?;
        }
        description.dictionaries.iter().try_for_each(|named| self.add_dictionary(named))?;
        let mut programs = programs.into_iter();
        let mut specs = Vec::new();
        for choice in &description.codecs {
            match choice {
                CodecChoice::Spec(text) => specs.extend(self.parse(text)?),
                CodecChoice::Program(_) => specs.extend(programs.next()),
                CodecChoice::Library(library) if gives_levels(description, library) => {}
                CodecChoice::Library(library) => specs.extend(self.parse(&library.name)?),
            }
        }
        Spec::drop_unfilled_programs(&mut specs);
        Ok(specs)
    }

    /// Checks `text`, and returns the specs that it stands for: one, unless it sweeps or ends in a
    /// group.
    pub fn parse(&self, text: &str) -> Result<Vec<Spec>> {
        let refuse = |cause: String| Error::Spec { spec: text.to_owned(), cause };
        if let Some((transforms, group)) = groups::split(text) {
            let members = match &*group {
                groups::INSTALLED => self.installed_names(),
                _ => groups::members(self.groups, &self.families, &group),
            };
            let members = members.map_err(refuse)?;
            return self
                .parse_all(&Vec::from_iter(members.iter().map(|m| [transforms, m].concat())));
        }
        let texts = SpecText::expand(text).map_err(|error| refuse(error.to_string()))?;
        texts.iter().map(|one| self.resolve_text(one, text).map_err(refuse)).collect()
    }

    /// The specs of all of `texts`, in order.
    pub fn parse_all(&self, texts: &[impl AsRef<str>]) -> Result<Vec<Spec>> {
        let sweeps = texts.iter().map(|text| self.parse(text.as_ref()));
        Ok(sweeps.collect::<Result<Vec<_>>>()?.concat())
    }

    /// Like [`parse`](Self::parse), where a sweep makes no sense.
    pub fn parse_one(&self, text: &str) -> Result<Spec> {
        match <[Spec; 1]>::try_from(self.parse(text)?) {
            Ok([spec]) => Ok(spec),
            Err(_) => Err(Error::Spec {
                spec: text.to_owned(),
                cause: "one codec is needed here, not a sweep or a group".into(),
            }),
        }
    }

    /// Builds a spec that has no external program, to run in this process.
    pub fn build(&self, spec: &Spec) -> Result<Box<dyn Codec>> {
        self.build_with_program(spec, None)
    }

    /// The parameters of each stage of a spec that has no external program.
    pub fn params(&self, spec: &Spec) -> Result<Vec<Params>> {
        let params = |stage: &StageText| Ok(self.params_of(stage)?.1);
        stages_of(spec)
            .and_then(|stages| stages.iter().map(params).collect())
            .map_err(|cause| Error::Spec { spec: spec.label.clone(), cause })
    }

    /// What `spec` asks to be trained, if it has `trained=SIZE`.
    pub fn training(&self, spec: &Spec) -> Option<Training> {
        let stages = stages_of(spec).ok().filter(|_| spec.is_built_in())?;
        let (family, params) = self.params_of(stages.last()?).ok()?;
        Some(Training {
            family: family.name,
            trainer: family.trainer?,
            most_bytes: params.trained_size()?,
        })
    }

    /// Gives each spec that trains dictionaries one for each fold of `inputs`.
    pub(crate) fn train_in_folds(
        &self,
        specs: &mut [Spec],
        inputs: &[Input],
        block_size: Option<u64>,
    ) -> Result<()> {
        let mut cache = FoldsCache::default();
        for spec in specs {
            let folds =
                self.training(spec).map(|training| cache.folds(training, inputs, block_size));
            spec.folds = folds
                .transpose()
                .map_err(|cause| Error::Spec { spec: spec.label.clone(), cause })?;
        }
        Ok(())
    }

    /// The names of the dictionaries whose first bytes are these.
    pub(crate) fn dictionaries_starting_with(&self, start: &[u8]) -> Vec<&str> {
        self.named_files.dictionaries_starting_with(start)
    }

    /// Why a container's `spec` cannot be decoded with the dictionaries that were given, if so.
    pub(crate) fn missing_dictionary(&self, spec: &str) -> Option<String> {
        let pairs = SpecText::from_label(spec)?.codec.pairs;
        let (_, hash) = pairs.iter().find(|(key, _)| key == Key::DICTIONARY.name)?;
        self.named_files.lacks_stored(hash)
    }

    /// `spec` with `raw=on` if its codec has that key and its label does not set it. The label stays.
    pub(crate) fn raw_by_default(&self, spec: Spec) -> Spec {
        let text = SpecText::from_label(&spec.label).filter(|_| spec.is_built_in());
        let Some(mut text) = text else { return spec };
        let keys = self.family(&text.codec.name).map_or(&[][..], |family| family.keys);
        let is_set = text.codec.pairs.iter().any(|(name, _)| name == RAW);
        if is_set || !keys.iter().any(|key| key.name == RAW) {
            return spec;
        }
        text.codec.pairs.push((RAW.into(), "on".into()));
        // The spec has been checked, so only its other keys can rule the raw form out.
        let raw = self
            .with_dictionary_of(&spec, &text)
            .resolve(&Vec::from_iter(text.stages().cloned()), None);
        match raw {
            Ok(raw) => Spec { label: spec.label, ..raw },
            Err(_) => spec,
        }
    }

    /// A registry that knows the dictionary of `spec`, which another registry may have resolved.
    fn with_dictionary_of(&self, spec: &Spec, text: &SpecText) -> Self {
        let mut registry = Self::new(self.families.iter().copied());
        let name = text.codec.pairs.iter().find(|(key, _)| key == Key::DICTIONARY.name);
        if let Some(((_, name), file)) =
            name.zip(spec.dictionary.as_ref().and_then(Dictionary::file))
        {
            registry.named_files.add_hashed_dictionary(name.clone(), file.clone());
        }
        registry
    }

    /// Builds `spec`, with `program` as its last stage if it ends in one.
    pub(crate) fn build_with_program(
        &self,
        spec: &Spec,
        program: Option<Box<dyn Codec>>,
    ) -> Result<Box<dyn Codec>> {
        let build = || {
            let mut stages = stages_of(spec)?;
            let library =
                spec.library.clone().map(|library| Box::new(LibraryCodec::new(library)) as _);
            let mut built = program.or(library);
            if built.is_some() {
                stages.pop();
            }
            for stage in stages.iter().rev() {
                let (family, mut params) = self.params_of(stage)?;
                match spec.dictionary.as_ref().filter(|_| built.is_none()) {
                    Some(dictionary) => params = params.with_dictionary(dictionary.read()?),
                    None if params.trained_size().is_some() => return Err(UNTRAINED.into()),
                    None => {}
                }
                built = Some(
                    match ((family.build)(&params).map_err(|error| error.to_string())?, built) {
                        (Stage::Codec(codec), None) => codec,
                        (Stage::Transform(transform), Some(rest)) => {
                            Box::new(Chain { transform, rest })
                        }
                        _ => return Err(format!("{} cannot stand there", stage.name)),
                    },
                );
            }
            built.ok_or_else(|| "it has no stages".to_owned())
        };
        build().map_err(|cause| Error::Spec { spec: spec.label.clone(), cause })
    }

    pub(crate) fn family(&self, name: &str) -> Option<&Family> {
        self.families.iter().find(|family| family.name.eq_ignore_ascii_case(name))
    }

    fn program(&self, name: &str) -> Option<&Program> {
        self.programs.iter().find(|program| program.name().to_lowercase() == name.to_lowercase())
    }

    /// A program may share a built-in codec's name, as long as no spec could mean either.
    fn names_program(&self, stage: &StageText) -> std::result::Result<bool, String> {
        let name = &stage.name;
        let has_no_parameters = stage.level.is_none() && stage.pairs.is_empty();
        match (self.program(name).is_some(), self.family(name).is_some(), has_no_parameters) {
            (true, true, true) => {
                Err(format!("`{name}` is both a built-in codec and a program; rename the program"))
            }
            (true, true, false) if self.program(name).is_some_and(Program::takes_parameters) => {
                Err(format!("`{name}` is both a built-in codec and a program; rename the program"))
            }
            (is_program, is_family, _) => Ok(is_program && !is_family),
        }
    }

    fn params_of(&self, stage: &StageText) -> std::result::Result<(&Family, Params), String> {
        let family =
            self.family(&stage.name).ok_or_else(|| self.unknown_name_message(&stage.name))?;
        Ok((family, stage.params(family).map_err(|error| error.to_string())?))
    }

    fn unknown_name_message(&self, name: &str) -> String {
        let is_tool = KnownTool::find(name).is_some();
        if is_tool && !self.takes_tools {
            return format!("`{name}` is an external program, and a built-in codec is needed here");
        } else if is_tool || self.program(name).is_some() {
            return format!("the program `{name}` can only be the last stage");
        } else if let Some(tool) = KnownTool::find(&format!("{name}-cli")) {
            return format!("no codec is called `{name}`; did you mean `{}`?", tool.name());
        }
        if self.named_files.library(name).is_some() {
            return format!("the library `{name}` can only be the last stage");
        }
        let tools = Vec::from_iter(KnownTool::all().iter().map(KnownTool::name));
        let programs = self.programs.iter().map(Program::name).chain(tools.iter().map(|t| &**t));
        let families = self.families.iter().map(|family| family.name);
        let hint =
            did_you_mean(name, families.chain(programs).chain(self.named_files.library_names()));
        let hint = if hint.is_empty() { "; `ltcb codecs` lists them" } else { &hint };
        format!("no codec is called `{name}`{hint}")
    }

    fn resolve_text(&self, text: &SpecText, typed: &str) -> std::result::Result<Spec, String> {
        if let Some(library) = self.named_files.library(&text.codec.name) {
            return self
                .resolve(&text.transforms, Some(External::of_library(library, &text.codec)?));
        }
        if self.names_program(&text.codec)?
            && let Some(program) = self.program(&text.codec.name)
        {
            let external = External::of_program(program, &text.codec, typed)?;
            return self.resolve(&text.transforms, Some(external));
        }
        let is_tool = self.takes_tools && self.family(&text.codec.name).is_none();
        if let Some(tool) = KnownTool::find(&text.codec.name).filter(|_| is_tool) {
            return self.resolve(&text.transforms, Some(External::of_tool(tool, &text.codec)?));
        }
        self.resolve(&Vec::from_iter(text.stages().cloned()), None)
    }

    /// The spec of the built-in `stages`, followed by `program` if there is one.
    fn resolve(
        &self,
        stages: &[StageText],
        program: Option<External>,
    ) -> std::result::Result<Spec, String> {
        let [mut label, mut full, mut for_decoding, mut version] = [const { Vec::new() }; 4];
        let mut dictionary = None;
        for (index, text) in stages.iter().enumerate() {
            let (family, params) = self.params_of(text)?;
            let stage = (family.build)(&params).map_err(|error| error.to_string())?;
            let name = family.name;
            match (stage, program.is_none() && index + 1 == stages.len()) {
                (Stage::Codec(_), false) => {
                    return Err(format!("{name} is a codec, so it can only be the last stage"));
                }
                (Stage::Transform(_), true) => {
                    return Err(format!(
                        "{name} is a transform, so a codec must follow: {name}+xz"
                    ));
                }
                _ => {}
            }
            label.push(label_of(text, family));
            full.push(params.to_string());
            if params.trained_size().is_some() && index > 0 {
                return Err("a dictionary is trained on the files as they are, so no transform can go before `trained`".into());
            }
            dictionary = self.named_files.dictionary_of(&params)?;
            for_decoding.push(for_decoder(family, &params, dictionary));
            version.push((family.version)());
        }
        if let Some(external) = &program {
            label.push(external.label.clone());
            full.push(external.full.clone());
            for_decoding.push(external.full.clone());
            version.push(external.version.clone());
        }
        Ok(Spec {
            label: label.join("+"),
            full: full.join("+"),
            for_decoding: for_decoding.join("+"),
            version: version.join(" + "),
            library: program.as_ref().and_then(|external| external.library.clone()),
            program: program.and_then(|external| external.program),
            dictionary: dictionary.cloned().map(Dictionary::Given),
            folds: None,
        })
    }
}

/// Whether a spec of `description` is `library` alone at some level.
fn gives_levels(description: &RunDescription, library: &NamedFile) -> bool {
    let mut texts = description.specs().flat_map(|text| SpecText::expand(text).unwrap_or_default());
    texts.any(|text| text.transforms.is_empty() && text.codec.name == library.name.to_lowercase())
}

/// The least that a decoder must be told of a stage.
fn for_decoder(family: &Family, params: &Params, dictionary: Option<&HashedFile>) -> String {
    if let Some((name, file)) = params.dictionary_name().zip(dictionary) {
        let pair = |name: &str| format!("{}={name}", Key::DICTIONARY.name);
        return params.to_string().replace(&pair(&name), &pair(stored_name(file)));
    }
    // Without its frame, a format no longer describes itself.
    let is_raw = params.switch(RAW).unwrap_or(false);
    if family.self_describing && !is_raw { family.name.into() } else { params.to_string() }
}

fn stages_of(spec: &Spec) -> std::result::Result<Vec<StageText>, String> {
    let texts = SpecText::expand(&spec.full).map_err(|error| error.to_string())?;
    Ok(texts.iter().flat_map(SpecText::stages).cloned().collect())
}

/// The stage with only the parameters that were typed, each in its usual spelling.
fn label_of(stage: &StageText, family: &Family) -> String {
    let mut stage = stage.clone();
    for (name, value) in &mut stage.pairs {
        let key = family.keys.iter().find(|key| key.name == name);
        if let Some(usual) = key.and_then(|key| key.usual_spelling(value)) {
            *value = usual;
        }
    }
    stage.to_string()
}
