//! Measures what the claims ask for, and keeps track of what stood in for what.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::{array, fs, mem, slice};

use ltcb_corpus::{Input, Manifest};
use ltcb_results::Direction;

use crate::analyze::grammar::{GrammarCodec, Shape};
use crate::error::Error;
use crate::names::distinct;
use crate::reproduce::coders::{Coders, Role};
use crate::reproduce::counts::Count;
use crate::reproduce::measurer::Measurer;
use crate::reproduce::paper_files::Cleaned;
use crate::reproduce::sizes::Sizes;

/// Why a claim has no finding.
pub enum Undecided {
    /// Data or a program is missing, or a job failed. The other claims go on.
    Lacking(String),
    Error(Error),
}

impl From<String> for Undecided {
    fn from(reason: String) -> Self {
        Self::Lacking(reason)
    }
}

impl From<Error> for Undecided {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub type Result<T> = std::result::Result<T, Undecided>;
/// A figure for each of some specs or keys.
pub type Figures<const N: usize> = Result<[f64; N]>;
/// Those for each of some files.
type Rows<const N: usize> = Result<Vec<[f64; N]>>;

/// Whatever is kept here is kept by the file's SHA-256.
pub struct Evidence<'a> {
    coders: &'a Coders,
    measurer: Measurer<'a>,
    times: Sizes<'a>,
    shapes: HashMap<(String, String), Shape>,
    cleaned: HashMap<String, Option<Cleaned>>,
    /// Those of the claim that is being tested.
    stand_ins: Vec<String>,
}

impl<'a> Evidence<'a> {
    pub fn new(coders: &'a Coders, measurer: Measurer<'a>) -> Self {
        let (shapes, cleaned, stand_ins) = Default::default();
        Self { coders, times: measurer.sizes.timed(), measurer, shapes, cleaned, stand_ins }
    }

    pub fn has_failures(&self) -> bool {
        self.measurer.sizes.has_failures() || self.times.has_failures()
    }

    pub fn stands_in(&mut self, ours: &str, theirs: &str) {
        self.stand_ins.push(format!("{ours} for {theirs}"));
    }

    /// A sentence on the stand-ins since the last call, after a space, or nothing.
    pub fn take_stand_ins(&mut self) -> String {
        match distinct(mem::take(&mut self.stand_ins)).join("; ") {
            none if none.is_empty() => none,
            some => format!(" Standing in: {some}."),
        }
    }

    pub fn files(&mut self, names: &[&str]) -> Result<Vec<Input>> {
        names.iter().map(|name| Ok(self.measurer.paper_files.find(name)?.input)).collect()
    }

    /// Calgary or Canterbury.
    pub fn corpus(&mut self, corpus: &str) -> Result<Vec<Input>> {
        let members = self.measurer.paper_files.known.iter().filter(|file| file.corpus == corpus);
        self.files(&Vec::from_iter(members.map(|file| &*file.name)))
    }

    /// The longest file of Arnold and Bell's Markov source.
    pub fn markov_source(&self) -> Result<Input> {
        let fetch =
            |markov| self.measurer.harness.cache.fetch(&markov, self.measurer.harness.caller);
        let members = Manifest::find("markov").and_then(fetch).map_err(Error::from)?;
        let longest = members.into_iter().max_by_key(|input| input.bytes);
        Ok(longest.ok_or("the corpus markov is empty".to_owned())?)
    }

    /// enwik8 or enwik9, or the text that stands in for it.
    pub fn wikipedia(&mut self, name: &str) -> Result<Input> {
        let found = self.measurer.paper_files.find_wikipedia(name)?;
        if found.stands_in_for.is_some() {
            let size = format!("{:.2} MB", found.input.bytes as f64 / 1e6);
            self.stands_in(&format!("{} ({size})", found.input.name), name);
        }
        Ok(found.input)
    }

    pub fn cleaned(&mut self, dump: &Input) -> Result<Input> {
        let cleaned = match self.cleaned.entry(dump.sha256.clone()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Cleaned::of(self.measurer.harness, dump)?),
        };
        let cleaned = cleaned.as_ref().map(|cleaned| cleaned.input.clone());
        Ok(cleaned.ok_or_else(|| format!("{} is no Wikipedia dump", dump.name))?)
    }

    /// The spec that measures for one of the papers' programs.
    pub fn program(&mut self, name: &str) -> Result<String> {
        let coder = self.coders.of(name)?;
        if coder.role == Role::StandIn {
            let ours = match coder.codec_name {
                _ if coder.is_chosen => coder.spec.clone(),
                name if name.eq_ignore_ascii_case(&coder.program) => format!("our {name}"),
                name => name,
            };
            self.stands_in(&ours, &coder.program);
        }
        Ok(coder.spec)
    }

    pub fn programs<const N: usize>(&mut self, names: [&str; N]) -> Result<[String; N]> {
        try_map(names, |name| self.program(name))
    }

    /// Like [`program`](Self::program), but with the spec `ours` unless the user has chosen a spec.
    pub fn program_or(&mut self, name: &str, ours: &str) -> Result<String> {
        if self.coders.of(name)?.is_chosen {
            return self.program(name);
        }
        self.stands_in(ours, name);
        Ok(ours.into())
    }

    /// For each file, its compressed bytes by each spec.
    pub fn sizes<const N: usize>(&mut self, files: &[Input], specs: &[String; N]) -> Rows<N> {
        let jobs = files.iter().flat_map(|file| specs.iter().map(|spec| (file.clone(), &**spec)));
        self.measurer.sizes.measure(jobs)?;
        let size = |file, spec: &String| Ok(self.measurer.sizes.get(file, spec)?.0);
        files.iter().map(|file| try_map(specs.each_ref(), |spec| size(file, spec))).collect()
    }

    pub fn sizes_of<const N: usize>(&mut self, file: &Input, specs: &[String; N]) -> Figures<N> {
        Ok(self.sizes(slice::from_ref(file), specs)?[0])
    }

    pub fn mean_bpc<const N: usize>(&mut self, files: &[Input], specs: &[String; N]) -> Figures<N> {
        let sizes = self.sizes(files, specs)?;
        Ok(array::from_fn(|spec| {
            let bpc =
                sizes.iter().zip(files).map(|(row, file)| 8.0 * row[spec] / file.bytes as f64);
            bpc.sum::<f64>() / files.len() as f64
        }))
    }

    /// The compressed bytes, and the seconds to decompress, of each spec.
    pub fn timed(&mut self, file: &Input, specs: &[String]) -> Result<Vec<(f64, f64)>> {
        self.times.measure(specs.iter().map(|spec| (file.clone(), &**spec)))?;
        let figures = |spec: &String| {
            let (bytes, row) = self.times.get(file, spec)?;
            let timing =
                row.timing(Direction::Decompress).ok_or_else(|| format!("{spec} has no time"))?;
            Ok((bytes, timing.seconds))
        };
        specs.iter().map(figures).collect()
    }

    /// What the decoder itself used, in a job that [`sizes`](Self::sizes) has run.
    pub fn decoder_bytes(&self, file: &Input, spec: &str) -> Result<f64> {
        let bytes =
            self.measurer.sizes.get(file, spec)?.1.figures[Direction::Decompress].working_bytes;
        Ok(bytes.ok_or("this system does not report a decoder's memory".to_owned())? as f64)
    }

    pub fn grammar(&mut self, file: &Input, spec: &str) -> Result<&Shape> {
        let key = (file.sha256.clone(), spec.to_owned());
        if !self.shapes.contains_key(&key) {
            if file.bytes > GrammarCodec::MAX_INPUT_BYTES {
                return Err(format!("{} is too large for one grammar", file.name).into());
            }
            let (harness, name) = (self.measurer.harness, file.path.display());
            harness.fail_if_cancelled().map_err(Error::from)?;
            let text = fs::read(&file.path).map_err(Error::io(format!("read {name}")))?;
            self.shapes
                .insert(key.clone(), GrammarCodec::new(harness.registry, spec)?.shape(&text, 0)?);
        }
        Ok(&self.shapes[&key])
    }

    /// Figures of Mahoney's table of order-0 models of enwik9, such as `stems total`.
    pub fn word_models<const N: usize>(&mut self, keys: [&str; N]) -> Figures<N> {
        let file = &self.wikipedia("enwik9")?;
        let figures = self.measurer.counts(file, Count::Models)?;
        let figures = keys.map(|key| figures.get(key).map_or(0.0, |figure| *figure as f64));
        match figures.contains(&0.0) {
            true => Err(format!("{} has too few words", file.name).into()),
            false => Ok(figures),
        }
    }
}

fn try_map<T, U, const N: usize>(all: [T; N], each: impl FnMut(T) -> Result<U>) -> Result<[U; N]> {
    let mut mapped = all.into_iter().map(each).collect::<Result<Vec<_>>>()?;
    Ok(array::from_fn(|_| mapped.remove(0)))
}
