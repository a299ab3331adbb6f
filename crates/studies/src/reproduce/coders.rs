//! Which spec measures for each program: the user's choice, or else the closest here.

use ltcb_codec::did_you_mean;
use ltcb_results::RunDescription;
use ltcb_runner::{Harness, Registry, Spec};

use crate::error::{Error, Result};
use crate::published::{self, Program};

pub const PAQ8H: &str = "PAQ8h";
/// For PAQ8h in the claims, which compress a large text a dozen times.
pub const QUICK_MIXER: &str = "cm";

/// What a spec is to the program that it measures for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It has that program's format and method, or the user gave it as that program.
    Same,
    /// It is another program of the same kind.
    StandIn,
    /// The paper has no such program: the user added it.
    Added,
}

/// One of a paper's programs, and what measures for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coder {
    pub program: String,
    /// The spec, without the transforms of any one row.
    pub spec: String,
    /// The name of its last stage.
    pub codec_name: String,
    pub is_built_in: bool,
    /// What the spec is to the program.
    pub role: Role,
    pub is_chosen: bool,
}

impl Coder {
    fn new(program: &str, spec: &Spec, role: Role, is_chosen: bool) -> Self {
        let (codec_name, is_built_in) = (spec.codec_name().into(), spec.is_built_in());
        let (program, spec) = (program.into(), spec.label().into());
        Self { program, spec, codec_name, is_built_in, role, is_chosen }
    }
}

pub struct Coders {
    /// Knows the user's programs and the installed tools.
    pub registry: Registry,
    chosen: Vec<Coder>,
    programs: Vec<Program>,
}

impl Coders {
    /// `published` is every program that the papers name. A codec or program of `run` that no one
    /// of `columns` uses is a column under its own name.
    pub fn new(
        harness: Harness,
        run: &RunDescription,
        columns: &[(String, String)],
        published: &[&str],
    ) -> Result<Self> {
        let mut registry = harness.registry.clone();
        let mut own = registry.specs_of(run)?;
        let named =
            columns.iter().map(|(name, spec)| Ok((name.clone(), registry.parse_one(spec)?, true)));
        let named = named.collect::<Result<Vec<_>>>()?;
        own.retain(|own| named.iter().all(|(_, spec, _)| spec.codec_name() != own.label()));
        let own = own.into_iter().map(|spec| (spec.label().to_owned(), spec, false));
        let columns = Vec::from_iter(named.into_iter().chain(own));
        let specs = Vec::from_iter(columns.iter().map(|(_, spec, _)| spec.clone()));
        Spec::refuse_unused(&run.dictionaries, &run.models, &specs)?;

        let (programs, mut chosen) = (published::programs()?, Vec::<Coder>::new());
        for (typed, spec, is_named) in &columns {
            let (typed, is_named) = (typed.as_str(), *is_named);
            let (program, role) = match find(published, typed, is_named)? {
                Some(name) if spec.is_built_in() => (first_name(&programs, name), Role::StandIn),
                Some(name) => (first_name(&programs, name), Role::Same),
                None => (typed, Role::Added),
            };
            let hint = did_you_mean(typed, published.iter().copied());
            if role == Role::Added && is_named && !hint.is_empty() {
                harness.warn(&format!("`{typed}` is added, since no paper has it{hint}"));
            }
            if chosen.iter().any(|earlier| earlier.program == program) {
                return Err(Error::Request(format!("two columns are given for {program}")));
            }
            chosen.push(Coder::new(program, spec, role, true));
        }
        Ok(Self { registry, chosen, programs })
    }

    /// The names of the columns that the user added.
    pub fn added(&self) -> impl Iterator<Item = &str> {
        self.chosen.iter().filter(|coder| coder.role == Role::Added).map(|coder| &*coder.program)
    }

    /// The coder for a program under any of its names, or why there is none.
    pub fn of(&self, name: &str) -> std::result::Result<Coder, String> {
        let name = first_name(&self.programs, name);
        if let Some(coder) = self.chosen.iter().find(|coder| coder.program == name) {
            return Ok(coder.clone());
        }
        let mut lack = format!("{name}: nothing here is close, so it needs --column");
        for Program { spec, same, .. } in self.programs.iter().filter(|one| one.names[0] == name) {
            let role = if *same { Role::Same } else { Role::StandIn };
            match self.registry.parse_one(spec) {
                Ok(spec) => return Ok(Coder::new(name, &spec, role, false)),
                Err(error) => lack = format!("{name}: {error}"),
            }
        }
        Err(lack)
    }
}

/// A program's name in labels, from any of its names.
fn first_name<'a>(programs: &'a [Program], name: &'a str) -> &'a str {
    let is_it = |one: &&Program| one.names.iter().any(|known| known.eq_ignore_ascii_case(name));
    programs.iter().find(is_it).map_or(name, |program| &program.names[0])
}

/// The program with this name, or else, if it `may_be_short`, the one with this first word.
fn find<'a>(published: &[&'a str], typed: &str, may_be_short: bool) -> Result<Option<&'a str>> {
    let mut names = published.iter().copied().chain([PAQ8H]);
    if let Some(name) = names.find(|name| name.eq_ignore_ascii_case(typed)) {
        return Ok(Some(name));
    }
    let starts_so = |name: &&str| {
        name.split_once(' ').is_some_and(|(word, _)| word.eq_ignore_ascii_case(typed))
    };
    let fitting = published.iter().copied().filter(|name| may_be_short && starts_so(name));
    match Vec::from_iter(fitting)[..] {
        [] => Ok(None),
        [name] => Ok(Some(name)),
        ref names => Err(Error::Request(format!("`{typed}` could be {}", names.join(" or ")))),
    }
}

/// The transforms of a row of the paper on pre-processing, to go before a spec. Its dictionaries
/// follow its two-flag capitals.
pub fn preprocessing(row: &str, codewords: u32) -> String {
    let (method, min) = row.split_once(", count ").unwrap_or((row, "1"));
    let dictionary = |order: &str| {
        format!("caps:when=always+dict:min={min},order={order},codewords={codewords}+")
    };
    match method {
        "No Pre-processing" | "No Pre-proc." => String::new(),
        "Capital Conv." => "caps:when=always,flags=3+".to_owned(),
        "Mod. Cap. Conv." => "caps:when=always+".to_owned(),
        "Count * Size" => dictionary("weighted"),
        order => dictionary(&order.to_lowercase()),
    }
}
