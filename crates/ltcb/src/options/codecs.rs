//! The options that name codecs, and what belongs to them.

use std::ffi::OsString;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_results::{CodecChoice, NamedFile, ProgramCommands, RunDescription};
use ltcb_runner::{Harness, Registry, Spec};

use crate::claims;

#[derive(clap::Args)]
pub struct CodecOptions {
    /// A codec, such as zstd:19, zstd:1..19 or ppmd:order=16, or a group such as @fast. May be repeated
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// An external program. Its commands use {in} and {out}, or else pipes, and {level} for a sweep. May be repeated
    #[arg(long = "program", num_args = 3, value_names = ["NAME", "COMPRESS", "DECOMPRESS"])]
    programs: Vec<String>,
    /// A shared library with the functions of ltcb.h, to time in memory. May be repeated
    #[arg(long = "library", num_args = 2, value_names = ["NAME", "FILE"])]
    libraries: Vec<OsString>,
    #[command(flatten)]
    pub known: KnownOptions,
}

impl CodecOptions {
    /// Adds the dictionaries, the models and the codecs, then the programs, and then the libraries.
    pub fn add_to(&self, description: &mut RunDescription) {
        let programs = self.programs.as_chunks().0.iter().map(|[name, compress, decompress]| {
            CodecChoice::Program(ProgramCommands::new(name, compress, decompress))
        });
        let libraries = named_files(&self.libraries).into_iter().map(CodecChoice::Library);
        description.codecs.extend(self.codecs.iter().cloned().map(CodecChoice::Spec));
        description.codecs.extend(programs.chain(libraries));
        description.dictionaries.extend(named_files(&self.known.dictionaries));
        description.models.extend(named_files(&self.known.models));
    }

    /// The specs of `description`, which these options have been added to.
    pub fn specs(
        &self,
        harness: Harness,
        description: &RunDescription,
    ) -> ltcb_runner::Result<Vec<Spec>> {
        let specs = harness.specs(description)?;
        self.known.refuse_unused(&specs).map(|()| specs)
    }

    /// The codecs, programs and libraries as typed, for picking among results that exist already.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let libraries = named_files(&self.libraries).into_iter().map(|library| library.name);
        self.codecs.iter().chain(self.programs.iter().step_by(3)).cloned().chain(libraries)
    }
}

// What the compressor and the decompressor both know beforehand.
#[derive(clap::Args)]
pub struct KnownOptions {
    /// A dictionary, for a spec with dictionary=NAME. FILE may be a corpus, such as enwik8-train. May be repeated
    #[arg(long = "dictionary", num_args = 2, value_names = ["NAME", "FILE"])]
    dictionaries: Vec<OsString>,
    /// A language model, for lm:model=NAME. May be repeated
    #[arg(long = "model", num_args = 2, value_names = ["NAME", "FOLDER|OWNER/REPOSITORY"])]
    models: Vec<OsString>,
}

impl KnownOptions {
    pub fn refuse_unused(&self, specs: &[Spec]) -> ltcb_runner::Result<()> {
        Spec::refuse_unused(&named_files(&self.dictionaries), &named_files(&self.models), specs)
    }

    /// `registry` with these, which no output may then replace.
    pub fn added_to(&self, registry: &Registry) -> Result<Registry> {
        let mut registry = registry.clone();
        for dictionary in named_files(&self.dictionaries) {
            registry.add_dictionary(&dictionary)?;
            claims::declare_input(&dictionary.path)?;
        }
        for model in named_files(&self.models) {
            registry.add_model(&model)?;
            claims::declare_input(&model.path)?;
        }
        Ok(registry)
    }
}

/// The values of an option that takes a name and a file.
fn named_files(values: &[OsString]) -> Vec<NamedFile> {
    let pairs = values.as_chunks().0.iter();
    pairs.map(|[name, path]| NamedFile::new(&name.to_string_lossy(), path)).collect()
}

#[derive(clap::Args)]
pub struct DecompressorOption {
    /// The size of a codec's zipped decompressor, which counts in its rank on enwik9. May be repeated
    #[arg(long = "decompressor", value_name = "CODEC=BYTES", value_parser = codec_and_size)]
    pub decompressors: Vec<(String, u64)>,
}

fn codec_and_size(text: &str) -> Result<(String, u64), String> {
    let (codec, size) = text.rsplit_once('=').ok_or("write it like xz:9=36752")?;
    Ok((codec.to_owned(), parse_size(size).map_err(|error| error.to_string())?))
}
