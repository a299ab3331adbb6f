//! `glz` as a codec of the harness.

use std::io::{Read, Write};

use ltcb_codec::{Codec, DecodeOptions, Error, Family, Key, Params, Result, Stage, check_limit};

use crate::options::{Choice, DEFAULT_LEVEL, Model, Options, Score};
use crate::source::Source;
use crate::{file, frame};

/// The codec `glz`.
pub static FAMILIES: &[Family] = &[Family::new(
    "glz",
    "Grammar compression, after the GLZA paper",
    || concat!("ltcb ", env!("CARGO_PKG_VERSION"), ", format 3").into(),
    |params| Ok(Stage::codec(Options::from_params(params)?)),
)
.with_levels(1, 9, DEFAULT_LEVEL as i32)
.with_keys(KEYS)
.also_reads(file::MAGIC)
.self_describing()];

const SCORES: &[&str] = &["rsr", "most-compressive", "most-frequent", "longest-first"];
const MODELS: &[&str] = &["auto", "classes", "characters"];
const CHOICES: &[&str] = &["auto", "on", "off"];

const KEYS: &[Key] = &[
    Key::decimal("cost", "ProductionCost: the bits that a rule must save", 0.0, 100_000.0, "4"),
    Key::decimal("power", "ProfitRatioPower: the bias toward longer strings", 0.0, 16.0, "2"),
    Key::choice("score", "How repeated strings are ranked", SCORES, "rsr"),
    Key::integer("passes", "Passes of the suffix tree; 0 makes rules of pairs instead", 0, 64, "6")
        .by_level(|level| preset(level).passes.to_string()),
    Key::integer("rounds", "Times to parse again by the shortest path", 0, 64, "2")
        .by_level(|level| preset(level).rounds.to_string()),
    Key::switch("words", "Start from a rule for each word", true),
    Key::switch("instances", "Instance codes, and removal after the last use", true),
    Key::switch("mtf", "Move-to-front queues for symbols that recur soon", true),
    Key::switch("ergodic", "The ergodicity bit, which keeps a symbol out of the queues", true),
    Key::switch("space", "The space bit", true),
    Key::switch("order1", "Predict leading characters from trailing ones", true),
    Key::choice("model", "How references are coded", MODELS, "auto"),
    Key::choice("caps", "The capital transform", CHOICES, "auto"),
    Key::choice("utf8", "UTF-8 characters as symbols", CHOICES, "auto"),
    Key::choice("delta", "The strided delta transform", CHOICES, "auto"),
    Key::choice("lines", "Join the lines of wrapped paragraphs", CHOICES, "auto"),
    Key::choice("columns", "Put the columns of records together", CHOICES, "auto"),
    Key::switch("branches", "Make the addresses in machine code absolute", true)
        .omitted_at_default(),
    Key::switch("seekable", "Pieces that decode alone, and faster", false).omitted_at_default(),
    Key::integer_or_auto(
        "threads",
        "Threads; auto is one a core, up to 8, and a run takes 1. Decoding uses them if seekable",
        1,
        256,
    ),
];

fn preset(level: i32) -> Options {
    Options::level(level.unsigned_abs())
}

impl Options {
    /// The options of a `glz` spec.
    pub fn from_params(params: &Params) -> Result<Self> {
        let choice = |key: &str| {
            params.choice(key).map(|word| match word {
                "on" => Choice::On,
                "off" => Choice::Off,
                _ => Choice::Auto,
            })
        };
        let options = Self {
            cost: params.decimal("cost")? as f32,
            power: params.decimal("power")? as f32,
            score: match params.choice("score")? {
                "most-compressive" => Score::MostCompressive,
                "most-frequent" => Score::MostFrequent,
                "longest-first" => Score::LongestFirst,
                _ => Score::Rsr,
            },
            passes: params.integer("passes")?,
            rounds: params.integer("rounds")?,
            words: params.switch("words")?,
            instances: params.switch("instances")?,
            mtf: params.switch("mtf")?,
            ergodic: params.switch("ergodic")?,
            space: params.switch("space")?,
            order1: params.switch("order1")?,
            model: match params.choice("model")? {
                "classes" => Model::Classes,
                "characters" => Model::Characters,
                _ => Model::Auto,
            },
            caps: choice("caps")?,
            utf8: choice("utf8")?,
            delta: choice("delta")?,
            lines: choice("lines")?,
            columns: choice("columns")?,
            branches: params.switch("branches")?,
            seekable: params.switch("seekable")?,
            threads: params.integer_or_auto("threads")?.unwrap_or(0),
        };
        if options.delta == Choice::On && [options.caps, options.utf8].contains(&Choice::On) {
            return Err(Error::failed(
                "delta=on is for binary data, and caps=on and utf8=on are for text",
            ));
        }
        let is_forced = [options.delta, options.lines].contains(&Choice::On);
        if options.seekable && (is_forced || options.model == Model::Characters) {
            return Err(Error::failed(
                "seekable=on goes with none of delta=on, lines=on and model=characters",
            ));
        }
        Ok(options)
    }
}

impl Codec for Options {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        frame::compress_slice(input, output, self)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let header = frame::read_header(&mut Source(&mut &*input), limit)?;
        output.try_reserve_exact(check_limit(header.bytes, limit)?)?;
        self.decompress_to(input, output, limit)
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        frame::decompress(input, output, DecodeOptions::new(limit, self.decompress_threads()))
    }

    fn decompress_from(
        &self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        let mut start = Vec::new();
        input.take(file::MAGIC.len() as u64).read_to_end(&mut start).map_err(Error::of_reading)?;
        match start == file::MAGIC {
            true => file::decompress_file(start.chain(input), output, options),
            false => frame::decompress(start.chain(input), output, options),
        }
    }

    fn compress_threads(&self) -> usize {
        self.thread_count()
    }

    fn decompress_threads(&self) -> usize {
        if self.seekable { self.thread_count() } else { self.thread_count().min(2) }
    }
}
