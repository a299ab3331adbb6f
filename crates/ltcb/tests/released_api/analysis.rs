//! The released API of `ltcb-analysis`.

use std::fmt::{Debug, Display};
use std::ops::{Range, RangeInclusive};

use ltcb_analysis::compare::{Bootstrap, Difference, Pairs, Ranking, Standing, Verdict};
use ltcb_analysis::gate::{self, Change, Finding, Tolerance};
use ltcb_analysis::merge::{self, Conflict, Merged};
use ltcb_analysis::published::{self, Benchmark, Damaged, Entry, KnownFile, Paper, PaperTable};
use ltcb_analysis::represent::{self, Candidate, Group, GroupBy, Line, Prediction, Unranked};
use ltcb_analysis::text::{
    self, Band, Cleaning, CleaningError, Facts, FileBands, Growth, Lexicon, Pair, Profile,
    Profiler, Rank, RepeatFinder, Repeats, Size, Stretch, Window, WordCounter, Zipf,
};
use ltcb_analysis::trade_off::{self, Transfer};
use ltcb_analysis::{Speed, Summary, Totals};
use ltcb_codec::Codec;
use ltcb_runner::gate::Baseline;
use ltcb_runner::{FileInfo, Results, Row, Run, Timing};

use crate::AutoTraits;

fn gate_items() {
    let _: for<'a> fn(&'a Baseline, &'a Results, Tolerance) -> Vec<Finding<'a>> = gate::check;
}

fn merge_items() {
    let _: fn(&mut Row) = merge::drop_times;
}

fn published_items() {
    let _: fn() -> Result<Vec<Paper>, Damaged> = published::papers;
    let _: fn() -> Result<Vec<KnownFile>, Damaged> = published::files;
    let _: fn() -> Result<Benchmark, Damaged> = published::benchmark;
}

fn represent_items() {
    let _: for<'a> fn(&'a Results, &[&str], GroupBy) -> Vec<Group<'a>> = represent::groups;
}

fn text_items() {
    let _: fn(
        &[Results],
        Option<Pair<&str>>,
        Option<Pair<&str>>,
    ) -> Result<Vec<Cleaning>, CleaningError> = text::cleaning;
    const _: [usize; 4] = text::LENGTHS;
}

fn trade_off_items() {
    let _: fn(&[(f64, f64)]) -> Vec<usize> = trade_off::frontier;
    let _: fn(&[Transfer]) -> Vec<(usize, f64)> = trade_off::winners;
}

fn root_items() {
    let _: fn(&Results) -> Vec<Summary> = ltcb_analysis::summarize;
}

fn bootstrap() {
    implements! { Bootstrap: Clone, Copy, Debug, PartialEq, AutoTraits }
    const _: usize = Bootstrap::RESAMPLES;
    let _: fn(f64, u64) -> Option<Bootstrap> = Bootstrap::new;
}

fn difference() {
    implements! { Difference: Clone, Copy, Debug, PartialEq, AutoTraits }
    fields! { Difference {
        means: [f64; 2], estimate: f64, interval: Option<(f64, f64)>, wins: usize, losses: usize,
        ties: usize, sign_test: f64, verdict: Verdict,
    } }
}

fn pairs<'a>() {
    implements! { Pairs<'a>: Clone, Debug, AutoTraits }
    fields! { Pairs<'a> {
        rows: Vec<[&'a Row; 2]>, unmatched: usize, not_ok: usize, by_yardstick: bool,
    } }
    let _: fn([(&'a Results, &str); 2], Option<&str>) -> Pairs<'a> = Pairs::new;
    let _: fn(&Pairs<'a>, Bootstrap) -> Option<Difference> = Pairs::size;
    let _: fn(&Pairs<'a>, fn(&Row) -> Option<&Timing>, Bootstrap) -> Option<Difference> =
        Pairs::speed;
}

fn verdict() {
    implements! { Verdict: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    exhaustive! { Verdict { Better, Worse, NoRealDifference, OnlyByCount, Negligible, TooFew } }
}

fn ranking() {
    implements! { Ranking: Clone, Debug, PartialEq, AutoTraits }
    fields! { Ranking {
        standings: Vec<Standing>, reversals: Vec<[String; 2]>, incomplete: Vec<String>,
    } }
    let _: fn([(&Results, &str); 2], &[&str]) -> Ranking = Ranking::new;
}

fn standing() {
    implements! { Standing: Clone, Debug, PartialEq, AutoTraits }
    fields! { Standing { codec: String, bpc: [f64; 2], rank: [usize; 2] } }
}

fn tolerance() {
    implements! { Tolerance: Clone, Copy, Debug, PartialEq, AutoTraits }
    exhaustive! { Tolerance { Bytes(u64), Percent(f64) } }
}

fn change() {
    implements! { Change: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, AutoTraits }
    exhaustive! { Change { Failed, InputChanged, Missing, Larger, Tolerated, Smaller, New, Same } }
    let _: fn(Change) -> bool = Change::fails;
}

fn finding<'a>() {
    implements! { Finding<'a>: Clone, Debug, PartialEq, AutoTraits }
    fields! { Finding<'a> {
        key: (&'a str, &'a str, &'a str), change: Change, before: Option<u64>, row: Option<&'a Row>,
    } }
}

fn conflict() {
    implements! { Conflict: Clone, Debug, PartialEq, Eq, Display, std::error::Error, AutoTraits }
    variants! { Conflict { File(String), BlockSize } }
}

fn merged() {
    implements! { Merged: Clone, Debug, PartialEq, AutoTraits }
    fields! { Merged { results: Results, runs: Vec<Run>, warnings: Vec<String> } }
    let _: fn(Results) -> Merged = Merged::new;
    let _: fn(&mut Merged, Results) -> Result<(), Conflict> = Merged::add;
    let _: fn(&mut Merged, bool) = Merged::vet_machines;
}

fn damaged() {
    implements! { Damaged: Clone, Debug, Display, std::error::Error, AutoTraits }
}

fn paper() {
    implements! { Paper: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { Paper: Deserialize }
    fields! { Paper { source: String, tables: Vec<PaperTable> } }
}

fn paper_table() {
    implements! { PaperTable: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { PaperTable: Deserialize }
    fields! { PaperTable {
        name: String, title: String, note: Option<String>, columns: Vec<String>,
        rows: Vec<Vec<String>>,
    } }
}

fn known_file() {
    implements! { KnownFile: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { KnownFile: Deserialize }
    fields! { KnownFile { corpus: String, name: String, bytes: u64, md5: String } }
}

fn benchmark() {
    implements! { Benchmark: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { Benchmark: Deserialize }
    fields! { Benchmark {
        source: String, enwik8_sha256: String, enwik9_sha256: String, entries: Vec<Entry>,
    } }
}

fn entry() {
    implements! { Entry: Clone, Debug, PartialEq, Eq, AutoTraits }
    serde! { Entry: Deserialize }
    fields! { Entry {
        program: String, enwik8: u64, enwik9: u64, decompressor: u64, source: String,
    } }
}

fn group_by() {
    implements! { GroupBy: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    variants! { GroupBy { Folder, Extension } }
}

fn line() {
    implements! { Line: Clone, Copy, Debug, PartialEq, AutoTraits }
    fields! { Line { slope: f64, correlation: Option<f64> } }
    let _: fn(&Line, u64) -> f64 = Line::fitted;
    let _: fn(&Line, u64, u64) -> Option<f64> = Line::relative_distance;
    let _: fn(&Line, u64) -> f64 = Line::leverage;
}

fn prediction<'a>() {
    implements! { Prediction<'a>: Clone, Copy, Debug, PartialEq, AutoTraits }
    fields! { Prediction<'a> {
        file: &'a FileInfo, file_bpc: f64, group_bpc: f64, error: f64, random_error: f64,
        files_beaten: f64,
    } }
}

fn group<'a>() {
    implements! { Group<'a>: Clone, Debug, PartialEq, AutoTraits }
    fields! { Group<'a> {
        name: String, files: Vec<Candidate<'a>>, left_out: Vec<(&'a FileInfo, Unranked)>,
        lines: Vec<Line>,
    } }
    let _: fn(&Group<'a>, usize) -> Option<Prediction<'a>> = Group::predict;
    let _: for<'s> fn(&'s Group<'a>) -> Option<&'s Candidate<'a>> = Group::best;
    let _: fn(&Group<'a>) -> Option<f64> = Group::average_correlation;
}

fn candidate<'a>() {
    implements! { Candidate<'a>: Clone, Debug, PartialEq, AutoTraits }
    fields! { Candidate<'a> {
        file: &'a FileInfo, compressed_bytes: Vec<u64>, deviation: Result<f64, Unranked>,
    } }
}

fn unranked() {
    implements! { Unranked: Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, AutoTraits }
    variants! { Unranked {
        Empty, Duplicate, NotMeasured, TooFewFiles, FixesTheLine, FitNotPositive,
    } }
}

fn cleaning() {
    implements! { Cleaning: Clone, Debug, PartialEq, Eq, AutoTraits }
    literal! { Cleaning { codec: String, whole: Pair<Option<Size>>, prefix: Pair<Option<Size>> } }
    let _: fn(&Cleaning) -> Option<f64> = Cleaning::error;
}

fn cleaning_error() {
    implements! { CleaningError: Clone, Debug, PartialEq, Eq }
    implements! { CleaningError: Display, std::error::Error, AutoTraits }
    variants! { CleaningError { Ambiguous(String), BlockSizes } }
}

fn pair<T>() {
    implements! { Pair<u8>: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    literal! { Pair<T> { raw: T, clean: T } }
    let _: fn(Pair<Option<Size>>) -> Option<f64> = Pair::clean_over_raw;
}

fn size() {
    implements! { Size: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    literal! { Size { original_bytes: u64, compressed_bytes: u64 } }
    let _: fn(Size) -> Option<f64> = Size::ratio;
}

fn profile() {
    implements! { Profile: Clone, Debug, PartialEq, AutoTraits }
    fields! { Profile { is_continuous: bool, window_bytes: u64, windows: Vec<Window> } }
    let _: fn(&Profile, usize) -> Vec<Stretch> = Profile::most_compressible;
    let _: fn(&Profile, usize) -> Vec<Stretch> = Profile::least_compressible;
}

fn profiler<'a>() {
    implements! { Profiler<'a>: Unpin }
    let _: fn(&'a dyn Codec, u64, Option<u64>, bool) -> ltcb_codec::Result<Profiler<'a>> =
        Profiler::new;
    let _: fn(&mut Profiler<'a>, &[u8]) -> ltcb_codec::Result<()> = Profiler::feed;
    let _: fn(Profiler<'a>) -> Profile = Profiler::finish;
}

fn stretch() {
    implements! { Stretch: Clone, Debug, PartialEq, Eq, AutoTraits }
    fields! { Stretch { whole: Window, extreme: usize } }
}

fn window() {
    implements! { Window: Clone, Debug, PartialEq, Eq, AutoTraits }
    fields! { Window { bytes: Range<u64>, compressed_bytes: u64, excerpt: Vec<u8> } }
    let _: fn(&Window) -> f64 = Window::ratio;
}

fn band() {
    implements! { Band: Clone, Debug, PartialEq, AutoTraits }
    fields! { Band { distances: RangeInclusive<u64>, length: usize, share: f64, excess: f64 } }
}

fn file_bands() {
    implements! { FileBands: Clone, Debug, PartialEq, AutoTraits }
    fields! { FileBands { bytes: Range<u64>, bands: Vec<Band> } }
}

fn repeat_finder() {
    implements! { RepeatFinder: AutoTraits }
    let _: fn(u64) -> RepeatFinder = RepeatFinder::new;
    let _: fn(&mut RepeatFinder, &[u8]) = RepeatFinder::feed;
    let _: fn(&mut RepeatFinder) = RepeatFinder::end_file;
    let _: fn(RepeatFinder) -> Repeats = RepeatFinder::finish;
}

fn repeats() {
    implements! { Repeats: Clone, Debug, PartialEq, AutoTraits }
    fields! { Repeats {
        input_bytes: u64, density: Vec<Vec<[f32; 4]>>, files: Vec<FileBands>, stride: u64,
    } }
    let _: fn(&Repeats) -> f64 = Repeats::top;
}

fn facts() {
    implements! { Facts: Clone, Debug, Default, PartialEq, Eq, AutoTraits }
    fields! { Facts {
        bytes: u64, invalid_utf8_at: Option<u64>, absent_bytes: Vec<u8>, titles: u64,
        redirects: u64,
    } }
}

fn growth() {
    implements! { Growth: Clone, Debug, PartialEq, Eq, AutoTraits }
    fields! { Growth {
        block_words: u64, vocabulary_by_block: Vec<u64>, words: u64, vocabulary: u64,
    } }
    fn blocks(this: &Growth) -> impl Iterator<Item = (u64, u64, u64)> + AutoTraits {
        Growth::blocks(this)
    }
}

fn lexicon() {
    implements! { Lexicon: Clone, Debug, PartialEq, Eq, AutoTraits }
    fields! { Lexicon { ranks: Vec<Rank>, growth: Growth, facts: Facts } }
    let _: fn(&Lexicon) -> u64 = Lexicon::tokens;
    let _: fn(&Lexicon) -> u64 = Lexicon::vocabulary;
    let _: fn(&Lexicon, u64) -> Option<&Rank> = Lexicon::at;
    let _: fn(&Lexicon) -> Option<Zipf> = Lexicon::zipf;
}

fn rank() {
    implements! { Rank: Clone, Debug, PartialEq, Eq, AutoTraits }
    fields! { Rank { frequency: u64, rank: u64, tokens: Vec<Box<[u8]>> } }
}

fn word_counter() {
    implements! { WordCounter: Debug, Default, AutoTraits }
    let _: fn(&mut WordCounter, &[u8]) = WordCounter::feed;
    let _: fn(WordCounter) -> Lexicon = WordCounter::finish;
}

fn zipf() {
    implements! { Zipf: Clone, Copy, Debug, PartialEq, AutoTraits }
    fields! { Zipf { exponent: f64, scale: f64 } }
}

fn transfer() {
    implements! { Transfer: Clone, Copy, Debug, PartialEq, AutoTraits }
    literal! { Transfer { coding_seconds: f64, bytes: u64 } }
    let _: fn(Transfer, f64) -> f64 = Transfer::seconds;
}

fn speed() {
    implements! { Speed: Clone, Copy, Debug, PartialEq, AutoTraits }
    fields! { Speed { seconds: f64, bytes_per_second: f64, relative: Option<f64> } }
}

fn summary() {
    implements! { Summary: Clone, Debug, PartialEq, AutoTraits }
    fields! { Summary {
        corpus: String, codec: String, files: usize, files_ok: usize, totals: Option<Totals>,
    } }
}

fn totals() {
    implements! { Totals: Clone, Debug, PartialEq, AutoTraits }
    fields! { Totals {
        original_bytes: u64, compressed_bytes: u64, mean_bpc: f64, weighted_bpc: f64,
        compress: Option<Speed>, decompress: Option<Speed>, compress_peak_bytes: Option<u64>,
        decompress_peak_bytes: Option<u64>,
    } }
}
