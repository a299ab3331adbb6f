//! The released API of `ltcb-runner`.

use std::convert::identity;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use ltcb_codec::{Codec, DecodeOptions, Family, Params};
use ltcb_corpus::Input;
use ltcb_runner::gate::{
    Baseline, BaselineFile, BaselineProgram, BaselineSize, Commit, History, Reading,
};
use ltcb_runner::{
    Access, Answer, CodecInfo, Error, Existing, FileInfo, Machine, Plan, Probe, Program,
    ProgramInfo, Progress, Registry, Result, Results, ResultsFile, Row, Run, Settings, Slurm, Spec,
    Status, Suite, Task, TimedAs, Timing, WorkFolder, container,
};

use crate::AutoTraits;

fn container_items() {
    let _: fn(&Registry, &Spec, &[u8], &mut dyn Write) -> ltcb_codec::Result<()> =
        container::compress;
    fn decompress(
        registry: &Registry,
        file: &mut (impl Read + Seek),
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> ltcb_codec::Result<()> {
        container::decompress(registry, file, output, options)
    }
    fn decompress_pipe(
        registry: &Registry,
        pipe: &mut impl Read,
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> ltcb_codec::Result<()> {
        container::decompress_pipe(registry, pipe, output, options)
    }
}

fn root_items() {
    fn serve_if_child(registry: impl FnOnce() -> Registry) -> Option<ExitCode> {
        ltcb_runner::serve_if_child(registry)
    }
    fn run_locally<E: From<Error>>(
        plan: &Plan,
        tasks: &[Task],
        jobs: usize,
        stop: &AtomicBool,
        on_progress: impl FnMut(Progress) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        ltcb_runner::run_locally::<E>(plan, tasks, jobs, stop, on_progress)
    }
    const _: &str = ltcb_runner::YARDSTICK;
    let _: fn(&[f64]) -> f64 = ltcb_runner::median;
}

fn result<T>() {
    let _: fn(Result<T>) -> std::result::Result<T, Error> = identity;
}

fn answer() {
    let _: fn(Answer) -> std::result::Result<Vec<u8>, String> = identity;
}

fn baseline() {
    implements! { Baseline: Clone, Debug, Default, PartialEq, Eq, AutoTraits }
    serde! { Baseline: Deserialize }
    fields! { Baseline {
        block_size: Option<u64>, corpora: Vec<String>, paths: Vec<String>, codecs: Vec<String>,
        programs: Vec<BaselineProgram>, files: Vec<BaselineFile>, sizes: Vec<BaselineSize>,
    } }
    let _: fn(&Path) -> Result<Baseline> = Baseline::read;
    let _: fn(&mut Baseline, &str, &str, &str) = Baseline::set_program;
    let _: fn(&mut Baseline, &Results) = Baseline::accept;
    let _: fn(&Baseline, &mut dyn Write) -> io::Result<()> = Baseline::write;
}

fn baseline_file() {
    implements! { BaselineFile: Clone, Debug, PartialEq, Eq, PartialOrd, Ord, AutoTraits }
    serde! { BaselineFile: Serialize, Deserialize }
    fields! { BaselineFile { corpus: String, file: String, sha256: String } }
}

fn baseline_program() {
    implements! { BaselineProgram: Clone, Debug, PartialEq, Eq, PartialOrd, Ord, AutoTraits }
    serde! { BaselineProgram: Serialize, Deserialize }
    fields! { BaselineProgram { name: String, compress: String, decompress: String } }
}

fn baseline_size() {
    implements! { BaselineSize: Clone, Debug, PartialEq, Eq, PartialOrd, Ord, AutoTraits }
    serde! { BaselineSize: Serialize, Deserialize }
    fields! { BaselineSize { codec: String, corpus: String, file: String, bytes: u64 } }
}

fn commit() {
    implements! { Commit: Clone, Debug, PartialEq, AutoTraits }
    serde! { Commit: Serialize, Deserialize }
    fields! { Commit { commit: String, date: String, readings: Vec<Reading> } }
}

fn history() {
    implements! { History: Clone, Debug, Default, PartialEq, AutoTraits }
    fields! { History { commits: Vec<Commit> } }
    let _: fn(&Path) -> Result<History> = History::read;
    let _: fn(&mut History, String, String, Vec<Reading>) = History::record;
    let _: fn(&History, &mut dyn Write) -> io::Result<()> = History::write;
}

fn reading() {
    implements! { Reading: Clone, Debug, PartialEq, AutoTraits }
    serde! { Reading: Serialize, Deserialize }
    fields! { Reading { corpus: String, codec: String, mean_bpc: f64 } }
    let _: fn(String, String, f64) -> Reading = Reading::new;
}

fn error() {
    implements! { Error: Debug, Display, std::error::Error, From<ltcb_corpus::Error> }
    implements! { Error: Send, Sync, Unpin }
    variants! { Error {
        Spec { spec: String, cause: String }, Program { name: String, cause: String },
        DuplicateInput(String), File(ltcb_corpus::Error), ResultsExist(PathBuf),
        ResultsLocked(PathBuf), SlurmUsage(String), Slurm(String),
        Io { action: String, cause: io::Error }, Interrupted,
    } }
    let _: fn(&Error) -> bool = Error::is_usage;
}

fn progress() {
    implements! { Progress: Debug, AutoTraits }
    variants! { Progress {
        Started(Task), Finished(Task, Box<Row>), Notice(String), Waiting(String),
    } }
}

fn plan() {
    implements! { Plan: Clone, Debug, AutoTraits }
    let _: fn(&Registry, Vec<Input>, Vec<Spec>, Settings) -> Result<Plan> = Plan::new;
    let _: fn(&Plan) -> &Settings = Plan::settings;
    let _: fn(&Plan, Task) -> &Input = Plan::input;
    let _: fn(&Plan, Task) -> &Spec = Plan::spec;
    let _: fn(&Plan, &Results) -> Vec<Task> = Plan::missing;
    let _: fn(&Plan, Vec<String>) -> Results = Plan::empty_results;
}

fn settings() {
    implements! { Settings: Clone, Debug, Default, PartialEq, AutoTraits }
    serde! { Settings: Serialize, Deserialize }
    fields! { Settings {
        size_only: bool, block_size: Option<u64>, timeout_seconds: Option<f64>,
        memory_limit: Option<u64>, overlapped: bool,
    } }
    const _: u64 = Settings::SMALLEST_BLOCK;
}

fn task() {
    implements! { Task: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, AutoTraits }
}

fn access() {
    implements! { Access: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    exhaustive! { Access { Free, Confined } }
}

fn probe<'a>() {
    implements! { Probe<'a>: Debug, AutoTraits }
    let _: fn(&'a Spec, Settings, &[PathBuf], &'a AtomicBool) -> Probe<'a> = Probe::new;
    let _: fn(&Probe<'a>) -> Result<Vec<&'static str>> = Probe::loopholes;
    let _: fn(&Probe<'a>, &[u8], Access) -> Result<Answer> = Probe::compress;
    let _: fn(&Probe<'a>, &[u8], u64, Access) -> Result<Answer> = Probe::decompress;
}

fn program() {
    implements! { Program: Clone, Debug, AutoTraits }
    serde! { Program: Serialize, Deserialize }
    let _: fn(&str, &str, &str, &Path) -> Result<Program> = Program::new;
    let _: fn(Program, &str, &Path) -> Result<Program> = Program::with_version_command;
    let _: fn(&Program) -> &str = Program::name;
}

fn codec_info() {
    implements! { CodecInfo: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { CodecInfo: Serialize, Deserialize }
    fields! { CodecInfo {
        codec: String, spec: String, version: String, program: Option<ProgramInfo>,
    } }
}

fn existing() {
    implements! { Existing: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    variants! { Existing { Refuse, Replace, Resume } }
}

fn file_info() {
    implements! { FileInfo: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { FileInfo: Serialize, Deserialize }
    fields! { FileInfo {
        corpus: String, file: String, bytes: u64, sha256: String, md5: Option<String>,
        sha1: Option<String>,
    } }
    let _: fn(&FileInfo) -> (&str, &str) = FileInfo::key;
}

fn machine() {
    implements! { Machine: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { Machine: Serialize, Deserialize }
    fields! { Machine {
        node: String, cpu: String, cores: usize, memory_bytes: Option<u64>, os: String,
    } }
}

fn program_info() {
    implements! { ProgramInfo: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { ProgramInfo: Serialize, Deserialize }
    fields! { ProgramInfo { compress: String, decompress: String, sha256: String } }
}

fn results() {
    implements! { Results: Clone, Debug, PartialEq, AutoTraits }
    fields! { Results { run: Run, codecs: Vec<CodecInfo>, files: Vec<FileInfo>, rows: Vec<Row> } }
    let _: fn(&mut Results, Results) -> usize = Results::adopt;
    let _: fn(&Path, &dyn Fn(&str)) -> Result<Results> = Results::read;
    let _: fn(&[u8], &Path, &dyn Fn(&str)) -> Result<Results> = Results::parse;
    let _: fn(&Results, &mut dyn Write) -> io::Result<()> = Results::write;
    let _: fn(&mut Results) = Results::sort;
}

fn results_file() {
    implements! { ResultsFile: Debug, AutoTraits }
    let _: fn(&Path, Existing, &mut Results, &dyn Fn(&str)) -> Result<ResultsFile> =
        ResultsFile::create;
    let _: fn(&mut ResultsFile, &Row) -> Result<()> = ResultsFile::append;
    let _: fn(ResultsFile, &Results) -> Result<()> = ResultsFile::finish;
}

fn row() {
    implements! { Row: Clone, Debug, PartialEq, AutoTraits }
    serde! { Row: Serialize, Deserialize }
    fields! { Row {
        corpus: String, file: String, codec: String, status: Status, reason: Option<String>,
        retry: bool, original_bytes: u64, compressed_bytes: Option<u64>,
        compress_peak_bytes: Option<u64>, decompress_peak_bytes: Option<u64>, timed_as: TimedAs,
        compress: Option<Timing>, decompress: Option<Timing>, node: String, cpu: String,
    } }
    let _: fn(&Row) -> Option<f64> = Row::bpc;
    let _: fn(&Row) -> (&str, &str, &str) = Row::key;
}

fn run() {
    implements! { Run: Clone, Debug, PartialEq, AutoTraits }
    serde! { Run: Serialize, Deserialize }
    fields! { Run {
        ltcb: String, compiler: String, executable_sha256: Option<String>, date: String,
        command: Vec<String>, machine: Machine, settings: Settings, resumed: Vec<Run>,
    } }
}

fn status() {
    implements! { Status: Clone, Copy, Debug, PartialEq, Eq, Display, AutoTraits }
    serde! { Status: Serialize, Deserialize }
    variants! { Status { Ok, Mismatch, Failed, Timeout, OutOfMemory } }
}

fn timed_as() {
    implements! { TimedAs: Clone, Copy, Debug, PartialEq, Eq, Display, AutoTraits }
    serde! { TimedAs: Serialize, Deserialize }
    variants! { TimedAs { Memory, Process } }
}

fn timing() {
    implements! { Timing: Clone, Debug, PartialEq, AutoTraits }
    serde! { Timing: Serialize, Deserialize }
    fields! { Timing {
        seconds: f64, spread: Option<f64>, cpu_seconds: Option<f64>, relative: Option<f64>,
        threads: Option<usize>, calls_per_sample: u32, samples: Vec<f64>, cpu_samples: Vec<f64>,
        yardstick_samples: Vec<f64>,
    } }
}

fn slurm() {
    implements! { Slurm: Clone, Debug, AutoTraits }
    let _: fn(WorkFolder, Vec<String>) -> Result<Slurm> = Slurm::new;
    let _: fn(Slurm, Option<u64>) -> Slurm = Slurm::with_task_bytes;
    fn run<E: From<Error>>(
        this: &Slurm,
        plan: &Plan,
        tasks: &[Task],
        jobs: usize,
        stop: &AtomicBool,
        on_progress: impl FnMut(Progress) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        Slurm::run::<E>(this, plan, tasks, jobs, stop, on_progress)
    }
}

fn work_folder() {
    implements! { WorkFolder: Clone, Debug, AutoTraits }
    let _: fn(&Path) -> Result<WorkFolder> = WorkFolder::beside;
    let _: fn(&WorkFolder) -> &Path = WorkFolder::path;
    let _: fn(&WorkFolder, &Plan, &[Task]) -> Result<Vec<Row>> = WorkFolder::finished_rows;
    let _: fn(&WorkFolder, &Plan) -> Result<bool> = WorkFolder::has_rows_outside;
    let _: fn(&WorkFolder, &AtomicBool) -> Result<Vec<String>> = WorkFolder::queued_arrays;
    let _: fn(&WorkFolder) -> Result<()> = WorkFolder::cancel;
    let _: fn(&WorkFolder) -> Result<()> = WorkFolder::remove;
}

fn registry() {
    implements! { Registry: Clone, Debug, AutoTraits }
    fn new(families: impl IntoIterator<Item = Family>) -> Registry {
        Registry::new(families)
    }
    let _: fn(&Registry) -> &[Family] = Registry::families;
    let _: fn(&mut Registry, Program) -> Result<Spec> = Registry::add_program;
    let _: fn(&Registry, &str) -> Result<Vec<Spec>> = Registry::parse;
    fn parse_all(this: &Registry, texts: &[impl AsRef<str>]) -> Result<Vec<Spec>> {
        Registry::parse_all(this, texts)
    }
    let _: fn(&Registry, &str) -> Result<Spec> = Registry::parse_one;
    let _: fn(&Registry, &Spec) -> Result<Box<dyn Codec>> = Registry::build;
    let _: fn(&Registry, &Spec) -> Result<Vec<Params>> = Registry::params;
}

fn spec() {
    implements! { Spec: Clone, Debug, AutoTraits }
    serde! { Spec: Serialize, Deserialize }
    let _: fn(&Spec) -> &str = Spec::label;
    let _: fn(&Spec) -> &str = Spec::full;
}

fn suite() {
    implements! { Suite: Debug, Default, AutoTraits }
    fields! { Suite { corpora: Vec<String>, paths: Vec<PathBuf>, specs: Vec<Spec> } }
    let _: fn(&Path, &mut Registry) -> Result<Suite> = Suite::read;
}
