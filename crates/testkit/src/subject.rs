use std::fmt;

use ltcb_codec::{Codec, DecodeOptions, Family, Result, Stage};

use crate::chain::Chain;

/// A codec under test. It displays as its spec.
pub struct Subject {
    spec: String,
    /// The codec itself.
    pub codec: Box<dyn Codec>,
}

impl Subject {
    /// Builds the family's codec with this level and these `key=value` pairs.
    pub fn new(family: &Family, level: Option<i32>, pairs: &[(&str, &str)]) -> Self {
        let params = family.params(level, pairs).unwrap();
        let Stage::Codec(codec) = (family.build)(&params).unwrap() else {
            panic!("{params} is not a codec");
        };
        Self { spec: params.to_string(), codec }
    }

    /// Builds the family's transform, as a codec that writes the transform's output.
    pub fn transform(family: &Family, pairs: &[(&str, &str)]) -> Self {
        Self::chained(family, pairs, None)
    }

    /// Builds a spec such as `caps+dict:min=25+xz:9` from these families.
    pub fn of_spec(families: &[Family], spec: &str) -> Self {
        let (stage, rest) = spec.split_once('+').map_or((spec, None), |(a, b)| (a, Some(b)));
        let (name, settings) = stage.split_once(':').unwrap_or((stage, ""));
        let family = families.iter().find(|family| family.name == name).unwrap();
        let level = settings.split(',').find_map(|setting| setting.parse().ok());
        let pairs: Vec<_> = settings.split(',').filter_map(|pair| pair.split_once('=')).collect();
        let Self { codec, .. } = match rest {
            Some(rest) => Self::chained(family, &pairs, Some(Self::of_spec(families, rest).codec)),
            None => Self::new(family, level, &pairs),
        };
        Self { spec: spec.into(), codec }
    }

    fn chained(family: &Family, pairs: &[(&str, &str)], next: Option<Box<dyn Codec>>) -> Self {
        let params = family.params(None, pairs).unwrap();
        let Stage::Transform(transform) = (family.build)(&params).unwrap() else {
            panic!("{params} is not a transform");
        };
        Self { spec: params.to_string(), codec: Box::new(Chain { transform, next }) }
    }

    /// The compressed form of `input`.
    pub fn compress(&self, input: &[u8]) -> Vec<u8> {
        let mut output = Vec::new();
        self.codec.compress(input, &mut output).unwrap_or_else(|error| panic!("{self}: {error}"));
        output
    }

    /// Decompresses into a vector and into a writer, which must agree and must keep to `limit`.
    pub fn decompress(&self, input: &[u8], limit: u64) -> Result<Vec<u8>> {
        let (mut held, mut written) = (Vec::new(), Vec::new());
        let result = self.codec.decompress(input, &mut held, limit);
        let streamed = self.codec.decompress_to(input, &mut written, DecodeOptions::new(limit, 1));
        assert!(held.capacity() as u64 <= limit, "{self} allocated past the limit of {limit}");
        assert!(written.len() as u64 <= limit, "{self} wrote past the limit of {limit}");
        assert_eq!(result.is_ok(), streamed.is_ok(), "{self}: {result:?}, streamed {streamed:?}");
        assert!(result.is_err() || held == written, "{self} streams other bytes than it returns");
        result.map(|()| held)
    }

    /// Asserts that `packed` decompresses to `original`, which `name` describes.
    pub fn assert_restores(&self, packed: &[u8], original: &[u8], name: &str) {
        let restored = self.decompress(packed, original.len() as u64);
        let restored = restored.unwrap_or_else(|error| panic!("{self} on {name}: {error}"));
        assert!(restored == original, "{self} does not restore {name}");
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spec)
    }
}
