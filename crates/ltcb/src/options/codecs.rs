use ltcb_results::{CodecChoice, ProgramCommands};

#[derive(clap::Args)]
pub struct CodecOptions {
    /// A codec, such as zstd:19, zstd:1..19 or ppmd:order=16. May be repeated
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// An external program. Its commands use {in} and {out}, or else pipes. May be repeated
    #[arg(long = "program", num_args = 3, value_names = ["NAME", "COMPRESS", "DECOMPRESS"])]
    programs: Vec<String>,
}

impl CodecOptions {
    /// The codecs, and then the programs.
    pub fn choices(&self) -> Vec<CodecChoice> {
        let programs = self.programs.as_chunks().0.iter().map(|[name, compress, decompress]| {
            CodecChoice::Program(ProgramCommands::new(name, compress, decompress))
        });
        self.codecs.iter().cloned().map(CodecChoice::Spec).chain(programs).collect()
    }

    /// The codecs and programs as typed, for picking among results that exist already.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.codecs.iter().chain(self.programs.iter().step_by(3))
    }
}
