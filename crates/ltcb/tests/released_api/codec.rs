//! The released API of `ltcb-codec`.

use std::collections::TryReserveError;
use std::convert::identity;
use std::fmt::{Debug, Display};
use std::io::{self, Read, Write};
use std::panic::RefUnwindSafe;

use ltcb_codec::range::{self, Decoder, Encoder};
use ltcb_codec::{
    Codec, DecodeOptions, Error, Family, Key, Levels, Meter, ParamError, Params, Result, SizeError,
    Stage, Transform, varint,
};

use crate::AutoTraits;

fn range_items() {
    const _: u32 = range::PROBABILITY_BITS;
}

fn varint_items() {
    let _: fn(&mut Vec<u8>, u64) = varint::write;
    let _: fn(&mut &[u8]) -> Result<u64> = varint::read;
}

fn root_items() {
    let _: fn(u64) -> String = ltcb_codec::format_size;
    let _: fn(&str) -> std::result::Result<u64, SizeError> = ltcb_codec::parse_size;
    let _: fn(u64, u64) -> Result<usize> = ltcb_codec::check_limit;
    fn did_you_mean<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
        ltcb_codec::did_you_mean(typed, names)
    }
}

fn result<T>() {
    let _: fn(Result<T>) -> std::result::Result<T, Error> = identity;
}

fn encoder<'a>() {
    implements! { Encoder<'a>: Debug, Send, Sync, Unpin, RefUnwindSafe }
    let _: fn(&'a mut Vec<u8>) -> Encoder<'a> = Encoder::new;
    let _: fn(&mut Encoder<'a>, usize) -> Result<()> = Encoder::reserve;
    let _: fn(&mut Encoder<'a>, u32, u32, u32) = Encoder::encode;
    let _: fn(&mut Encoder<'a>, bool, u16) = Encoder::encode_bit;
    let _: fn(&mut Encoder<'a>, u32, u32) = Encoder::encode_uniform;
    let _: fn(Encoder<'a>) = Encoder::finish;
}

fn decoder<'a>() {
    implements! { Decoder<'a>: Clone, Debug, AutoTraits }
    let _: fn(&'a [u8]) -> Decoder<'a> = Decoder::new;
    let _: fn(&mut Decoder<'a>, u32) -> u32 = Decoder::target;
    let _: fn(&mut Decoder<'a>, u32, u32) = Decoder::consume;
    let _: fn(&mut Decoder<'a>, u16) -> bool = Decoder::decode_bit;
    let _: fn(&mut Decoder<'a>, u32) -> u32 = Decoder::decode_uniform;
    let _: fn(&Decoder<'a>) -> Result<()> = Decoder::check;
    let _: fn(Decoder<'a>) -> Result<()> = Decoder::finish;
}

fn error() {
    implements! { Error: Debug, Display, std::error::Error, From<io::Error> }
    implements! { Error: From<TryReserveError>, Send, Sync, Unpin }
    variants! { Error {
        Damaged(String), NewerVersion { found: u64, known: u64 }, InputTooLarge { limit: u64 },
        OutputTooLarge { limit: u64 }, OutOfMemory, Io(io::Error), Failed(String),
    } }
    fn damaged(cause: impl ToString) -> Error {
        Error::damaged(cause)
    }
    let _: fn(io::Error) -> Error = Error::of_reading;
    fn failed(cause: impl ToString) -> Error {
        Error::failed(cause)
    }
}

fn family() {
    implements! { Family: Clone, Copy, Debug, AutoTraits }
    fields! { Family {
        name: &'static str, summary: &'static str, version: fn() -> String, levels: Option<Levels>,
        keys: &'static [Key], magic: Option<&'static [u8]>, self_describing: bool,
        build: fn(&Params) -> Result<Stage>,
    } }
    let _: fn(&'static str, &'static str, fn() -> String, fn(&Params) -> Result<Stage>) -> Family =
        Family::new;
    let _: fn(Family, i32, i32, i32) -> Family = Family::with_levels;
    let _: fn(Family, &'static [Key]) -> Family = Family::with_keys;
    let _: fn(Family, &'static [u8]) -> Family = Family::with_magic;
    let _: fn(Family) -> Family = Family::self_describing;
    let _: fn(&Family, Option<i32>, &[(&str, &str)]) -> std::result::Result<Params, ParamError> =
        Family::params;
    const fn in_a_constant(version: fn() -> String, build: fn(&Params) -> Result<Stage>) -> Family {
        Family::new("", "", version, build)
            .with_levels(1, 9, 6)
            .with_keys(&[])
            .with_magic(b"")
            .self_describing()
    }
}

fn levels() {
    implements! { Levels: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    literal! { Levels { min: i32, max: i32, default: i32 } }
}

fn key() {
    implements! { Key: Clone, Copy, Debug, AutoTraits }
    fields! { Key { name: &'static str, help: &'static str } }
    let _: fn(&'static str, &'static str, u64, u64, &'static str) -> Key = Key::integer;
    let _: fn(&'static str, &'static str, u64, u64) -> Key = Key::integer_or_auto;
    let _: fn(&'static str, &'static str, u64, u64, &'static str) -> Key = Key::size;
    let _: fn(&'static str, &'static str, f64, f64, &'static str) -> Key = Key::decimal;
    let _: fn(&'static str, &'static str, &'static [&'static str], &'static str) -> Key =
        Key::choice;
    let _: fn(&'static str, &'static str, bool) -> Key = Key::switch;
    let _: fn(Key, fn(i32) -> String) -> Key = Key::by_level;
    let _: fn(&Key, Option<i32>) -> String = Key::default_at;
    let _: fn(&Key) -> String = Key::accepts;
    let _: fn(&Key, &str) -> Option<String> = Key::usual_spelling;
    const fn in_a_constant(default: fn(i32) -> String) -> [Key; 6] {
        [
            Key::integer("", "", 0, 1, "0"),
            Key::integer_or_auto("", "", 0, 1),
            Key::size("", "", 0, 1, "0"),
            Key::decimal("", "", 0.0, 1.0, "0"),
            Key::choice("", "", &["a"], "a"),
            Key::switch("", "", true).by_level(default),
        ]
    }
}

fn param_error() {
    implements! { ParamError: Clone, Debug, PartialEq, Eq, Display, std::error::Error, AutoTraits }
}

fn params() {
    implements! { Params: Clone, Debug, PartialEq, Display, AutoTraits }
    let _: fn(&Params) -> &'static str = Params::family;
    let _: fn(&Params) -> Result<i32> = Params::level;
    fn integer<T: TryFrom<u64>>(this: &Params, key: &str) -> Result<T> {
        Params::integer::<T>(this, key)
    }
    fn integer_or_auto<T: TryFrom<u64>>(this: &Params, key: &str) -> Result<Option<T>> {
        Params::integer_or_auto::<T>(this, key)
    }
    let _: fn(&Params, &str) -> Result<f64> = Params::decimal;
    let _: fn(&Params, &str) -> Result<&'static str> = Params::choice;
    let _: fn(&Params, &str) -> Result<bool> = Params::switch;
}

fn size_error() {
    implements! { SizeError: Clone, Debug, PartialEq, Eq, Display, std::error::Error, AutoTraits }
}

fn codec() {
    struct Sample;
    impl Codec for Sample {
        fn compress(&self, _: &[u8], _: &mut Vec<u8>) -> Result<()> {
            unimplemented!()
        }
        fn decompress(&self, _: &[u8], _: &mut Vec<u8>, _: u64) -> Result<()> {
            unimplemented!()
        }
    }
    let _: fn(&Sample, &[u8], &mut dyn Write, DecodeOptions) -> Result<()> =
        <Sample as Codec>::decompress_to;
    let _: fn(&Sample, &mut dyn Read, &mut dyn Write, DecodeOptions) -> Result<()> =
        <Sample as Codec>::decompress_from;
    let _: fn(&Sample, u64) -> Result<Option<Box<dyn Meter>>> = <Sample as Codec>::meter;
    let _: fn(&Sample) -> u64 = <Sample as Codec>::input_limit;
    let _: fn(&Sample) -> usize = <Sample as Codec>::compress_threads;
    let _: fn(&Sample) -> usize = <Sample as Codec>::decompress_threads;
    let _: &dyn Codec = &Sample;
    implements! { dyn Codec: Send, Sync }
}

fn decode_options() {
    implements! { DecodeOptions: Clone, Copy, Debug, AutoTraits }
    fields! { DecodeOptions { limit: u64, threads: usize } }
    let _: fn(u64, usize) -> DecodeOptions = DecodeOptions::new;
}

fn meter() {
    struct Sample;
    impl Meter for Sample {
        fn feed(&mut self, _: &[u8]) -> Result<u64> {
            unimplemented!()
        }
    }
    let _: &dyn Meter = &Sample;
}

fn stage() {
    implements! { Stage: Send, Sync, Unpin }
    exhaustive! { Stage { Codec(Box<dyn Codec>), Transform(Box<dyn Transform>) } }
    fn codec(codec: impl Codec + 'static) -> Stage {
        Stage::codec(codec)
    }
    fn transform(transform: impl Transform + 'static) -> Stage {
        Stage::transform(transform)
    }
}

fn transform() {
    struct Sample;
    impl Transform for Sample {
        fn forward(&self, _: &[u8], _: &mut Vec<u8>, _: &dyn Codec) -> Result<()> {
            unimplemented!()
        }
        fn inverse(&self, _: &[u8], _: &mut Vec<u8>, _: u64) -> Result<()> {
            unimplemented!()
        }
    }
    let _: fn(&Sample, u64) -> u64 = <Sample as Transform>::forward_bound;
    let _: &dyn Transform = &Sample;
    implements! { dyn Transform: Send, Sync }
}
