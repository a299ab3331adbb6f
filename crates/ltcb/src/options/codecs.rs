use std::ffi::OsString;

use ltcb_results::{CodecChoice, ProgramCommands, RunDescription};
use ltcb_runner::{Harness, Result, Spec};

use super::dictionaries::{DictionaryOptions, named_files};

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
    pub dictionaries: DictionaryOptions,
}

impl CodecOptions {
    /// Adds the dictionaries and the codecs, then the programs, and then the libraries.
    pub fn add_to(&self, description: &mut RunDescription) {
        let programs = self.programs.as_chunks().0.iter().map(|[name, compress, decompress]| {
            CodecChoice::Program(ProgramCommands::new(name, compress, decompress))
        });
        let libraries = named_files(&self.libraries).into_iter().map(CodecChoice::Library);
        description.codecs.extend(self.codecs.iter().cloned().map(CodecChoice::Spec));
        description.codecs.extend(programs.chain(libraries));
        description.dictionaries.extend(self.dictionaries.files());
    }

    /// The specs of `description`, which these options have been added to.
    pub fn specs(&self, harness: Harness, description: &RunDescription) -> Result<Vec<Spec>> {
        let specs = harness.specs(description)?;
        self.dictionaries.refuse_unused(&specs).map(|()| specs)
    }

    /// The codecs, programs and libraries as typed, for picking among results that exist already.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let libraries = named_files(&self.libraries).into_iter().map(|library| library.name);
        self.codecs.iter().chain(self.programs.iter().step_by(3)).cloned().chain(libraries)
    }
}
