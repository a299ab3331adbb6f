//! The released API of `ltcb-corpus`.

use std::convert::identity;
use std::fmt::{Debug, Display};
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use ltcb_analysis::published::Paper;
use ltcb_corpus::{
    Cache, Cleaner, Entropy, Error, Event, Input, Manifest, Member, Observer, Result, Seed,
    SourceModel, Walk, text_file,
};

use crate::AutoTraits;

fn text_file_items() {
    let _: fn(&Path) -> Result<String> = text_file::read;
    let _: fn(&[u8], &Path) -> Result<String> = text_file::decode;
    // `Paper` stands for any type that can be deserialized: it has few other traits.
    let _: fn(&Path, u32) -> Result<Paper> = text_file::read_toml::<Paper>;
    fn error_at(path: &Path, line: usize, cause: impl Display) -> Error {
        text_file::error_at(path, line, cause)
    }
}

fn root_items() {
    fn unpacked<'a>(input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
        ltcb_corpus::unpacked(input)
    }
    let _: fn(&Path) -> io::Result<String> = ltcb_corpus::sha256_file;
    let _: fn(&[u8]) -> String = ltcb_corpus::sha256_hex;
    let _: fn(&Path, &str, &str, &[Input]) -> Result<PathBuf> = ltcb_corpus::export;
    let _: fn(&[PathBuf], &dyn Observer) -> Result<Vec<Input>> = ltcb_corpus::scan;
}

fn result<T, E>() {
    let _: fn(Result<T>) -> std::result::Result<T, Error> = identity;
    let _: fn(Result<T, E>) -> std::result::Result<T, E> = identity;
}

fn cache() {
    implements! { Cache: Debug, Send, Sync, Unpin }
    let _: fn(Option<PathBuf>, Option<String>, bool) -> Cache = Cache::new;
    let _: fn(Cache, Duration, Duration) -> Cache = Cache::with_patience;
    let _: fn(&Cache, &Manifest, &dyn Observer) -> Result<Vec<Input>> = Cache::fetch;
    let _: fn(&Cache, &Manifest, &dyn Observer) -> Result<Vec<Input>> = Cache::verify;
    let _: fn(&Cache) -> bool = Cache::has_mirror;
    let _: fn(&Cache) -> &Path = Cache::root;
    let _: fn(&Cache, &Manifest) -> PathBuf = Cache::folder;
    let _: fn(&Cache, &Manifest) -> bool = Cache::is_present;
}

fn cleaner<R: Read>() {
    implements! { Cleaner<R>: BufRead, Read }
    implements! { Cleaner<&[u8]>: Debug, AutoTraits }
    let _: fn(R) -> Cleaner<R> = Cleaner::new;
    let _: fn(&Cleaner<R>) -> Vec<(&'static str, u64)> = Cleaner::steps;
}

fn error() {
    implements! { Error: Debug, Display, std::error::Error, Send, Sync, Unpin }
    variants! { Error {
        UnknownCorpus { name: String, hint: String }, Path { path: PathBuf, cause: String },
        Text { path: PathBuf, line: usize, cause: String },
        Damaged { corpus: String, folder: PathBuf, faults: Vec<String> },
        Unavailable { corpus: String, attempts: Vec<String>, advice: String },
        NoRoom { path: PathBuf, cause: io::Error }, CacheWrite { path: PathBuf, cause: io::Error },
    } }
    let _: fn(&Error) -> bool = Error::is_usage;
}

fn input() {
    implements! { Input: Clone, Debug, PartialEq, Eq, AutoTraits }
    literal! { Input {
        corpus: String, name: String, path: PathBuf, bytes: u64, sha256: String,
        md5: Option<String>, sha1: Option<String>,
    } }
}

fn manifest() {
    implements! { Manifest: Clone, Debug, AutoTraits }
    let _: fn() -> Result<Vec<Manifest>> = Manifest::builtin;
    let _: fn(&str) -> Result<Manifest> = Manifest::find;
    let _: fn(&Manifest) -> &str = Manifest::name;
    let _: fn(&Manifest) -> &str = Manifest::description;
    let _: fn(&Manifest) -> &[Member] = Manifest::members;
}

fn member() {
    implements! { Member: Clone, Debug, AutoTraits }
    let _: fn(&Member) -> &str = Member::name;
    let _: fn(&Member) -> u64 = Member::bytes;
}

fn event<'a>() {
    implements! { Event<'a>: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    exhaustive! { Event {
        Started { task: &'a str, total_bytes: Option<u64> }, Advanced { done_bytes: u64 }, Finished,
        Warning(&'a str), Scratch(Option<&'a Path>),
    } }
}

fn observer() {
    struct Sample;
    impl Observer for Sample {
        fn event(&self, _: Event<'_>) {
            unimplemented!()
        }
    }
    let _: &dyn Observer = &Sample;
}

fn entropy() {
    implements! { Entropy: Clone, Debug, PartialEq, AutoTraits }
    fields! { Entropy { bpc: f64, stationary: Vec<f64>, is_upper_bound: bool, is_average: bool } }
}

fn seed() {
    implements! { Seed: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    const _: Seed = Seed::FIRST;
    const _: u64 = Seed::PERIOD;
    let _: fn(u64) -> Option<Seed> = Seed::new;
}

fn source_model() {
    implements! { SourceModel: Clone, Debug, AutoTraits }
    let _: fn(&SourceModel) -> Entropy = SourceModel::entropy;
    let _: fn(&SourceModel, Seed) -> Walk<'_> = SourceModel::walk;
    let _: fn() -> Result<SourceModel> = SourceModel::markov;
    let _: fn(&Path) -> Result<SourceModel> = SourceModel::read;
    let _: fn(&[u8], &Path) -> Result<SourceModel> = SourceModel::parse;
}

fn walk<'a>() {
    implements! { Walk<'a>: Clone, Debug, Iterator<Item = u8>, AutoTraits }
    let _: fn(&Walk<'a>) -> f64 = Walk::information;
}
