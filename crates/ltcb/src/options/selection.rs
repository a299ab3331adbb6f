//! Which codecs to run, and on which files.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ltcb_corpus::{Cache, Input, Manifest};
use ltcb_runner::gate::Baseline;
use ltcb_runner::{Program, Registry, Spec};
use tempfile::TempDir;

use crate::claims;
use crate::interrupt::LastAct;
use crate::progress::Transfers;
use crate::streams;

#[derive(clap::Args)]
pub struct CodecOptions {
    /// A codec, such as zstd:19, zstd:1..19 or ppmd:order=16. May be repeated
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// An external program. Its commands use {in} and {out}, or else pipes. May be repeated
    #[arg(long = "program", num_args = 3, value_names = ["NAME", "COMPRESS", "DECOMPRESS"])]
    programs: Vec<String>,
}

/// The methods of Arnold and Bell's Table 5.
const PAPERS_SIX: &[&str] = &["pack", "compress", "dmc", "gzip", "bred", "ppmc"];

impl CodecOptions {
    /// Like [`specs`](Self::specs), but if none is named, the six of the Canterbury paper.
    pub fn specs_or_papers_six(&self, registry: &mut Registry) -> Result<Vec<Spec>> {
        let specs = self.specs(registry)?;
        Ok(if specs.is_empty() { registry.parse_all(PAPERS_SIX)? } else { specs })
    }

    /// The codecs and programs as typed, for picking among results that exist already.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.codecs.iter().chain(self.programs.iter().step_by(3))
    }

    /// Makes `baseline` name these too.
    pub fn add_to(&self, baseline: &mut Baseline) {
        baseline.codecs.extend_from_slice(&self.codecs);
        for [name, compress, decompress] in self.programs.as_chunks().0 {
            baseline.set_program(name, compress, decompress);
        }
    }

    /// Those that `baseline` names.
    pub fn of(baseline: &Baseline) -> Self {
        let words = baseline.programs.iter().flat_map(|p| [&p.name, &p.compress, &p.decompress]);
        Self { codecs: baseline.codecs.clone(), programs: words.cloned().collect() }
    }

    /// The codecs, then each program alone. The programs are added to `registry`.
    pub fn specs(&self, registry: &mut Registry) -> Result<Vec<Spec>> {
        let mut programs = Vec::new();
        for [name, compress, decompress] in self.programs.as_chunks().0 {
            let program = Program::new(name, compress, decompress, Path::new("."))?;
            programs.push(registry.add_program(program)?);
        }
        let mut specs = registry.parse_all(&self.codecs)?;
        specs.extend(programs);
        Ok(specs)
    }
}

/// Corpora, files and folders, before any is fetched or read.
pub struct Sources {
    manifests: Vec<Manifest>,
    paths: Vec<PathBuf>,
    /// Holds a copy of standard input, which each job must be able to read.
    _piped: Option<(TempDir, LastAct)>,
}

impl Sources {
    pub fn new(corpora: &[String], paths: &[PathBuf]) -> Result<Self> {
        let manifests =
            corpora.iter().map(|name| Manifest::find(name)).collect::<Result<_, _>>()?;
        let mut paths = paths.to_vec();
        let mut piped = None;
        if paths.iter().any(|path| streams::is_standard(path)) {
            let (folder, copy) = copy_stdin().context("cannot keep a copy of standard input")?;
            paths.retain(|path| !streams::is_standard(path));
            paths.push(copy);
            piped = Some(folder);
        }
        Ok(Self { manifests, paths, _piped: piped })
    }

    /// Every file, fetched and verified.
    pub fn fetch(&self, cache: &Cache) -> Result<Vec<Input>> {
        self.gather(|manifest, transfers| Ok(cache.fetch(manifest, transfers)?))
    }

    /// Every file, with nothing downloaded. The members of an absent corpus have no checksum.
    pub fn preview(&self, cache: &Cache) -> Result<Vec<Input>> {
        self.gather(|manifest, transfers| {
            if cache.is_present(manifest)
                && let Ok(inputs) = cache.verify(manifest, transfers)
            {
                return Ok(inputs);
            }
            let unfetched = manifest.members().iter().map(|member| Input {
                corpus: manifest.name().to_owned(),
                name: member.name().to_owned(),
                path: cache.folder(manifest).join(member.name()),
                bytes: member.bytes(),
                sha256: String::new(),
                md5: None,
                sha1: None,
            });
            Ok(unfetched.collect())
        })
    }

    fn gather(
        &self,
        members: impl Fn(&Manifest, &Transfers) -> Result<Vec<Input>>,
    ) -> Result<Vec<Input>> {
        let transfers = Transfers::default();
        // First, so that a mistyped path is found before a long download.
        let own = ltcb_corpus::scan(&self.paths, &transfers)?;
        let mut inputs = Vec::new();
        for manifest in &self.manifests {
            inputs.extend(members(manifest, &transfers)?);
        }
        inputs.extend(own);
        inputs.iter().try_for_each(|input| claims::check_input(&input.path))?;
        Ok(inputs)
    }
}

fn copy_stdin() -> io::Result<((TempDir, LastAct), PathBuf)> {
    let folder = tempfile::Builder::new().prefix("ltcb-").tempdir()?;
    let path = folder.path().to_owned();
    let removal = LastAct::new(move || drop(fs::remove_dir_all(path)))?;
    let copy = folder.path().join("stdin");
    io::copy(&mut io::stdin(), &mut File::create(&copy)?)?;
    Ok(((folder, removal), copy))
}
