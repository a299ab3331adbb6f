//! From what the user typed to checked specs.

use ltcb_codec::{Key, Params, SpecText, Stage, StageText};
use ltcb_results::{CodecChoice, NamedFile, RunDescription, Settings};

use super::groups;
use super::registry::{Registry, corpus_of_one_file};
use super::{Kind, Spec};
use crate::dictionary::Dictionary;
use crate::error::{Error, Result};
use crate::job::supervisor::describe;
use crate::library::Library;
use crate::program::{KnownTool, Program};

impl Registry {
    /// Adds the programs, libraries, dictionaries and models of `description`, and returns the
    /// specs of all its codecs, in order.
    pub fn specs_of(&mut self, description: &RunDescription) -> Result<Vec<Spec>> {
        self.takes_tools = true;
        // These are added first, since any spec may use one.
        description.programs().try_for_each(|commands| self.add_program(commands))?;
        description.libraries().try_for_each(|library| self.add_library(library))?;
        description.dictionaries.iter().try_for_each(|named| self.add_dictionary(named))?;
        description.models.iter().try_for_each(|named| self.add_model(named))?;
        for text in description.specs().flat_map(|text| SpecText::expand(text)).flatten() {
            let Some(name) = text.codec.value(Key::DICTIONARY.name) else { continue };
            let is_given = self.dictionaries().iter().any(|file| file.is_called(name));
            if !is_given && corpus_of_one_file(name).is_some() {
                self.add_dictionary(&NamedFile::new(name, name))?;
            }
        }
        let typed = description.specs().map(|text| self.parse(text)).collect::<Result<Vec<_>>>()?;
        let stands_alone = |name: &str| {
            typed.iter().flatten().any(|s| s.stages.is_empty() && s.codec_name() == name)
        };
        let (mut specs, mut next_typed) = (Vec::new(), typed.iter());
        for choice in &description.codecs {
            match choice {
                CodecChoice::Spec(_) => {
                    specs.extend(next_typed.next().into_iter().flatten().cloned())
                }
                CodecChoice::Program(commands) => {
                    specs.extend(self.program(&commands.name).map(alone))
                }
                CodecChoice::Library(library) if stands_alone(&library.name) => {}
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
            let members = groups::members(self.groups, self.families(), &group).map_err(refuse)?;
            return self
                .parse_all(&Vec::from_iter(members.iter().map(|m| [transforms, m].concat())));
        }
        let texts = SpecText::expand_as_typed(text).map_err(|error| refuse(error.to_string()))?;
        texts.into_iter().map(|one| self.with_model(self.resolve(one).map_err(refuse)?)).collect()
    }

    fn with_model(&self, spec: Spec) -> Result<Spec> {
        let params = self.params(&spec)?.pop().filter(|_| spec.is_built_in());
        match params.as_ref().and_then(Params::model_name) {
            Some(name) => Ok(Spec { kind: Kind::Pretrained(self.models.find(name)?), ..spec }),
            None => Ok(spec),
        }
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

    /// `spec` as a run with `settings` measures it: on one thread, and raw if they say so, unless it
    /// sets those keys itself. Its label stays.
    pub fn with_defaults_of_run(&self, mut spec: Spec, settings: &Settings) -> Spec {
        for (key, value) in
            [("threads", "1")].into_iter().chain(settings.raw.then_some(("raw", "on")))
        {
            let mut stages = spec.stages.clone();
            if let Some(codec) = stages.last_mut().filter(|_| spec.is_built_in())
                && codec.value(key).is_none()
            {
                codec.pairs.push((key.into(), value.into()));
                // This fails if the codec has no such key, or its other keys rule the value out.
                if let Ok(checked) = self.check(stages, true) {
                    (spec.stages, spec.full) = (checked.stages, checked.full);
                }
            }
        }
        spec
    }

    fn resolve(&self, typed: SpecText) -> Result<Spec, String> {
        let transforms = Vec::from_iter(typed.transforms.iter().map(StageText::to_lowercase));
        let mut last = typed.codec.to_lowercase();
        // The user's own code may tell `-X` from `-x`.
        let keep_case_of_values = |last: &mut StageText| {
            last.pairs.iter_mut().zip(typed.codec.pairs).for_each(|(pair, typed)| pair.1 = typed.1);
        };
        let (kind, mut full) = if let Some(library) = self.library(&last.name) {
            keep_case_of_values(&mut last);
            let library = library.at(&last)?;
            if !library.keys.is_empty() {
                describe(&library.file, &library.keys).map_err(|error| error.to_string())??;
            }
            last.name.clone_from(&library.file.name);
            let full = StageText { level: Some(library.level), ..last.clone() };
            (Kind::Library(library), full)
        } else if let Some(program) = self.program_meant_by(&last)? {
            last.name = program.name().into();
            keep_case_of_values(&mut last);
            (Kind::Program(program.with_parameters(&last)?.into()), last.clone())
        } else if let Some(tool) = KnownTool::find(&last.name)
            && self.takes_tools
            && self.family(&last.name).is_none()
        {
            last.name = tool.name();
            let full = tool.with_defaults(&last)?;
            (Kind::Program(tool.program(&full)?.into()), full)
        } else {
            let params = self.params_of(&last).map(|(_, params)| params);
            let spec = self.check([transforms, vec![last]].concat(), true)?;
            let dictionary = self.dictionary_of(&params?)?.cloned().map(Dictionary::Given);
            return Ok(Spec { kind: Kind::BuiltIn(Vec::from_iter(dictionary)), ..spec });
        };
        full.pairs.sort();
        let mut spec = Spec { kind, ..self.check(transforms, false)? };
        let version = spec.program().map(Program::version).or(spec.library().map(Library::version));
        let plus = |text| if spec.stages.is_empty() { "" } else { text };
        spec.label += &format!("{}{last}", plus("+"));
        spec.full += &format!("{}{full}", plus("+"));
        spec.version += &format!("{}{}", plus(" + "), version.unwrap_or_default());
        Ok(spec)
    }

    /// A program may share a built-in codec's name, as long as no spec could mean either.
    fn program_meant_by(&self, stage: &StageText) -> Result<Option<&Program>, String> {
        let (name, has_parameters) =
            (&stage.name, stage.level.is_some() || !stage.pairs.is_empty());
        match (self.program(name), self.family(name)) {
            (Some(program), Some(_)) if !has_parameters || program.takes_parameters() => {
                Err(format!("`{name}` is both a built-in codec and a program; rename the program"))
            }
            (program, family) => Ok(program.filter(|_| family.is_none())),
        }
    }

    /// The spec of the built-in `stages`, with no dictionary yet.
    fn check(&self, mut stages: Vec<StageText>, ends_in_codec: bool) -> Result<Spec, String> {
        let (count, mut full, mut versions) = (stages.len(), Vec::new(), Vec::new());
        for (index, stage) in stages.iter_mut().enumerate() {
            let (family, params) = self.params_of(stage)?;
            let built = (family.build)(&params).map_err(|error| error.to_string())?;
            let name = family.name;
            match (built, ends_in_codec && index + 1 == count) {
                (Stage::Codec(_), false) => {
                    return Err(format!("{name} is a codec, so it can only be the last stage"));
                }
                (Stage::Transform(_), true) => {
                    return Err(format!(
                        "{name} is a transform, so a codec must follow: {name}+xz"
                    ));
                }
                _ if params.trained_size().is_some() && index > 0 => {
                    return Err("a dictionary is trained on the files as they are, so no transform can go before `trained`".into());
                }
                _ => {}
            }
            for (name, value) in &mut stage.pairs {
                let key = family.keys.iter().find(|key| key.name == name);
                *value = key.and_then(|key| key.usual_spelling(value)).unwrap_or(value.clone());
            }
            full.push(params.to_string());
            versions.push((family.version)());
        }
        let label = Vec::from_iter(stages.iter().map(ToString::to_string)).join("+");
        let (full, version) = (full.join("+"), versions.join(" + "));
        Ok(Spec { stages, kind: Kind::BuiltIn(Vec::new()), label, full, version })
    }
}

fn alone(program: &Program) -> Spec {
    let (label, full, version) = (program.name().into(), program.name().into(), program.version());
    Spec { stages: Vec::new(), kind: Kind::Program(program.clone().into()), label, full, version }
}
