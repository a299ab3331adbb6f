//! Suite files: the corpora, codecs and programs of a run, in TOML.

use std::path::{Path, PathBuf};

use ltcb_corpus::text_file;
use serde::Deserialize;
use toml::Spanned;

use crate::{Error, Program, Registry, Result, Spec};

const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SuiteFile {
    #[serde(default, rename = "version")]
    _version: Option<u32>,
    #[serde(default)]
    corpora: Vec<String>,
    #[serde(default)]
    paths: Vec<PathBuf>,
    #[serde(default)]
    codecs: Vec<Spanned<String>>,
    #[serde(default)]
    programs: Vec<Spanned<ProgramEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProgramEntry {
    name: String,
    compress: String,
    decompress: String,
    version: Option<String>,
}

/// What a suite file asks for. Relative paths in it start at its own folder.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Suite {
    /// Names of built-in corpora, and paths of manifests.
    pub corpora: Vec<String>,
    /// The user's own files and folders.
    pub paths: Vec<PathBuf>,
    /// Its codecs, then each of its programs alone.
    pub specs: Vec<Spec>,
}

impl Suite {
    /// Reads a suite, and adds its programs to `registry`.
    pub fn read(path: &Path, registry: &mut Registry) -> Result<Self> {
        let file: SuiteFile = text_file::read_toml(path, VERSION)?;
        let base = path.parent().unwrap_or(Path::new(""));
        let at = |offset: usize| move |error: Error| located(path, offset, &error);

        let mut programs = Vec::new();
        for entry in &file.programs {
            let program = entry.get_ref().program(base);
            let spec = program.and_then(|program| registry.add_program(program));
            programs.push(spec.map_err(at(entry.span().start))?);
        }
        let mut specs = Vec::new();
        for codec in &file.codecs {
            specs.extend(registry.parse(codec.get_ref()).map_err(at(codec.span().start))?);
        }
        specs.extend(programs);

        if specs.is_empty() && file.corpora.is_empty() && file.paths.is_empty() {
            return Err(text_file::error_at(path, 1, "the suite names no data and no codec").into());
        }

        let corpus = |name: String| match name.contains(['/', '.']) {
            true => base.join(name).to_string_lossy().into_owned(),
            false => name,
        };
        Ok(Self {
            corpora: file.corpora.into_iter().map(corpus).collect(),
            paths: file.paths.iter().map(|path| base.join(path)).collect(),
            specs,
        })
    }
}

impl ProgramEntry {
    fn program(&self, base: &Path) -> Result<Program> {
        let program = Program::new(&self.name, &self.compress, &self.decompress, base)?;
        match &self.version {
            Some(command) => program.with_version_command(command, base),
            None => Ok(program),
        }
    }
}

fn located(path: &Path, offset: usize, error: &Error) -> Error {
    let text = text_file::read(path).unwrap_or_default();
    let line = 1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count();
    text_file::error_at(path, line, error).into()
}
