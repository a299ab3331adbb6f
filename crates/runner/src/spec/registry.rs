//! The names that a spec may use.

use std::fmt;
use std::sync::Arc;

use ltcb_codec::{Family, Params, StageText, did_you_mean};
use ltcb_corpus::{Input, Manifest};
use ltcb_results::{NamedFile, ProgramCommands, YARDSTICK};

use super::groups::Groups;
use crate::error::{NamedKind, Result};
use crate::job::supervisor::describe;
use crate::library::{Keys, Library};
use crate::model::{ModelStore, Models};
use crate::program::{KnownTool, Program};
use crate::resource::Resource;

/// Every codec, transform, external program, library, dictionary and model that a spec may name.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    families: Vec<Family>,
    pub(super) groups: Groups,
    programs: Vec<Program>,
    libraries: Vec<Library>,
    dictionaries: Vec<Resource>,
    pub(crate) models: Models,
    /// Each codec that this build lacks, and how to get it.
    lacked: &'static [(&'static str, &'static str)],
    corpora: Option<Corpora>,
    /// Only a run's specs can name known tools, so that no file that is opened can start one.
    pub(super) takes_tools: bool,
}

type Fetch = dyn Fn(&Manifest) -> ltcb_corpus::Result<Vec<Input>> + Send + Sync;

/// Gets the files of a corpus that serves as a dictionary.
#[derive(Clone)]
struct Corpora(Arc<Fetch>);

impl fmt::Debug for Corpora {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Corpora")
    }
}

/// The built-in corpus of this name, if it is one file.
pub(super) fn corpus_of_one_file(name: &str) -> Option<Manifest> {
    let mut all = Manifest::builtin().into_iter().flatten();
    all.find(|corpus| corpus.name().eq_ignore_ascii_case(name) && corpus.members().len() == 1)
}

impl Registry {
    /// A registry of these families. Of two with one name, the first is used.
    pub fn new(families: impl IntoIterator<Item = Family>) -> Self {
        Self { families: families.into_iter().collect(), ..Self::default() }
    }

    /// Lets `@name` stand for some specs. `@all`, which is every codec at its defaults, needs no entry.
    #[must_use]
    pub fn with_groups(self, groups: Groups) -> Self {
        Self { groups, ..self }
    }

    /// Lets a built-in corpus of one file be named as a dictionary. `fetch` gives its verified file.
    #[must_use]
    pub fn with_corpora(
        self,
        fetch: impl Fn(&Manifest) -> ltcb_corpus::Result<Vec<Input>> + Send + Sync + 'static,
    ) -> Self {
        Self { corpora: Some(Corpora(Arc::new(fetch))), ..self }
    }

    /// Lets specs name pretrained models, which `store` finds.
    #[must_use]
    pub fn with_models(mut self, store: impl ModelStore + 'static) -> Self {
        self.models.store = Some(Arc::new(store));
        self
    }

    /// Has a spec that names one of these codecs refused with its advice.
    #[must_use]
    pub fn lacking(self, lacked: &'static [(&'static str, &'static str)]) -> Self {
        Self { lacked, ..self }
    }

    /// Lets specs name a model.
    pub fn add_model(&mut self, named: &NamedFile) -> Result<()> {
        self.models.add(named)
    }

    /// The families, in the order given.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    pub(super) fn add_program(&mut self, commands: &ProgramCommands) -> Result<()> {
        let ProgramCommands { name, version, folder, .. } = commands;
        let refuse = &NamedKind::Program.refusal(name);
        let mut program = Program::new(commands.clone(), None).map_err(refuse)?;
        version
            .iter()
            .try_for_each(|text| program.ask_version(text, folder, "").map_err(refuse))?;
        let clash = if name.eq_ignore_ascii_case(YARDSTICK) {
            "that is the yardstick's name; call the program something else"
        } else if self.library(name).is_some() {
            "a library has this name"
        } else if self.program(name).is_some() {
            "two programs have this name"
        } else {
            self.programs.push(program);
            return Ok(());
        };
        Err(refuse(clash.into()))
    }

    pub(super) fn add_library(&mut self, named: &NamedFile) -> Result<()> {
        let (refuse, name) = (NamedKind::Library.refusal(&named.name), &named.name);
        if self.family(name).is_some()
            || self.program(name).is_some()
            || self.library(name).is_some()
        {
            return Err(refuse("another codec has this name; rename the library".into()));
        }
        let file = Resource::named(named).map_err(&refuse)?;
        let description = describe(&file, &Keys::new())?.map_err(&refuse)?;
        self.libraries.push(Library::new(file, description).map_err(refuse)?);
        Ok(())
    }

    /// Lets specs name a dictionary.
    pub fn add_dictionary(&mut self, named: &NamedFile) -> Result<()> {
        let refuse = NamedKind::Dictionary.refusal(&named.name);
        if named.name.eq_ignore_ascii_case("off") {
            return Err(refuse("`dictionary=off` means none; call it something else".into()));
        }
        let corpus =
            named.path.to_str().filter(|_| !named.path.exists()).and_then(corpus_of_one_file);
        let file = match corpus.zip(self.corpora.as_ref()) {
            Some((corpus, Corpora(fetch))) => {
                Resource::of_corpus(&named.name, fetch(&corpus)?.swap_remove(0))
            }
            None => Resource::named(named),
        };
        let file = file.map_err(&refuse)?;
        let clashes = |other: &Resource| other.is_called(&file.name) && other.sha256 != file.sha256;
        if self.dictionaries.iter().any(clashes) {
            return Err(refuse("two dictionaries have this name".into()));
        }
        self.dictionaries.push(file);
        Ok(())
    }

    /// The names of the dictionaries whose first bytes are these.
    pub(crate) fn dictionaries_starting_with(&self, start: &[u8]) -> Vec<&str> {
        let has_start = |file: &&Resource| file.read().is_ok_and(|bytes| bytes.starts_with(start));
        self.dictionaries.iter().filter(has_start).map(|file| &*file.name).collect()
    }

    pub(crate) fn dictionaries(&self) -> &[Resource] {
        &self.dictionaries
    }

    pub(crate) fn family(&self, name: &str) -> Option<&Family> {
        self.families.iter().find(|family| family.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn program(&self, name: &str) -> Option<&Program> {
        self.programs.iter().find(|program| program.name().to_lowercase() == name.to_lowercase())
    }

    pub(super) fn library(&self, name: &str) -> Option<&Library> {
        self.libraries.iter().find(|library| library.file.is_called(name))
    }

    /// The dictionary that `params` call by its name or its stored name, if they name any.
    pub(super) fn dictionary_of(&self, params: &Params) -> Result<Option<&Resource>, String> {
        let Some(name) = params.dictionary_name() else { return Ok(None) };
        if params.trained_size().is_some() {
            return Err("give `trained` or `dictionary`, and not both".into());
        }
        let all = || self.dictionaries.iter();
        let by_hash = all().find(|file| file.stored_name() == name);
        by_hash.or(all().find(|file| file.is_called(&name))).map(Some).ok_or_else(|| {
            let hint = match did_you_mean(&name, all().map(|file| &*file.name)) {
                hint if hint.is_empty() => format!("; add `--dictionary {name} FILE`"),
                hint => hint,
            };
            format!("no dictionary is called `{name}`{hint}")
        })
    }

    pub(super) fn params_of(&self, stage: &StageText) -> Result<(&Family, Params), String> {
        let family = self.family(&stage.name).ok_or_else(|| self.why_unknown(&stage.name))?;
        Ok((family, stage.params(family).map_err(|error| error.to_string())?))
    }

    fn why_unknown(&self, name: &str) -> String {
        let is_tool = KnownTool::find(name).is_some();
        if let Some((_, advice)) = self.lacked.iter().find(|(lacked, _)| *lacked == name) {
            return format!("this build has no `{name}`: {advice}");
        } else if is_tool && !self.takes_tools {
            return format!("`{name}` is an external program, and a built-in codec is needed here");
        } else if is_tool || self.program(name).is_some() {
            return format!("the program `{name}` can only be the last stage");
        } else if let Some(tool) = KnownTool::find(&format!("{name}-cli")) {
            return format!("no codec is called `{name}`; did you mean `{}`?", tool.name());
        } else if self.library(name).is_some() {
            return format!("the library `{name}` can only be the last stage");
        }
        let tools = Vec::from_iter(KnownTool::all().iter().map(KnownTool::name));
        let programs = self.programs.iter().map(Program::name).chain(tools.iter().map(|t| &**t));
        let families = self.families.iter().map(|family| family.name);
        let libraries = self.libraries.iter().map(|library| &*library.file.name);
        let hint = did_you_mean(name, families.chain(programs).chain(libraries));
        let hint = if hint.is_empty() { "; `ltcb codecs` lists them" } else { &hint };
        format!("no codec is called `{name}`{hint}")
    }
}
