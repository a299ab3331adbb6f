use std::fmt;

use ltcb_codec::{Codec, DecodeOptions, Family, Params, Result, SpecText, Stage, StageText};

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
        Self { spec: params.to_string(), codec: build_codec(family, &params) }
    }

    /// Like [`new`](Self::new), with a dictionary.
    pub fn with_dictionary(
        family: &Family,
        level: Option<i32>,
        pairs: &[(&str, &str)],
        dictionary: &[u8],
    ) -> Self {
        let params = family.params(level, pairs).unwrap().with_dictionary(dictionary.into());
        Self { spec: format!("{params} with a dictionary"), codec: build_codec(family, &params) }
    }

    /// Builds the family's transform, as a codec that writes the transform's output.
    pub fn transform(family: &Family, pairs: &[(&str, &str)]) -> Self {
        let params = family.params(None, pairs).unwrap();
        Self { spec: params.to_string(), codec: build_chain(family, &params, None) }
    }

    /// Builds a spec such as `caps+dict:min=25+xz:9` from these families.
    pub fn of_spec(families: &[Family], spec: &str) -> Self {
        let text = SpecText::from_label(spec).unwrap_or_else(|| panic!("`{spec}` is not one spec"));
        let (family, params) = resolve(families, &text.codec);
        let mut codec = build_codec(family, &params);
        for transform in text.transforms.iter().rev() {
            let (family, params) = resolve(families, transform);
            codec = build_chain(family, &params, Some(codec));
        }
        Self { spec: spec.into(), codec }
    }

    /// The compressed form of `input`.
    pub fn compress(&self, input: &[u8]) -> Vec<u8> {
        let mut output = Vec::new();
        self.codec.compress(input, &mut output).unwrap_or_else(|error| panic!("{self}: {error}"));
        output
    }

    /// Decompresses into a vector and into a writer, which must agree and stay within `limit`.
    pub fn decompress(&self, input: &[u8], limit: u64) -> Result<Vec<u8>> {
        let (mut returned, mut written) = (Vec::new(), Vec::new());
        let result = self.codec.decompress(input, &mut returned, limit);
        let streamed = self.codec.decompress_to(input, &mut written, DecodeOptions::new(limit, 1));
        assert!(returned.capacity() as u64 <= limit, "{self} allocated past the limit of {limit}");
        assert!(written.len() as u64 <= limit, "{self} wrote past the limit of {limit}");
        assert_eq!(result.is_ok(), streamed.is_ok(), "{self}: {result:?}, streamed {streamed:?}");
        assert!(
            result.is_err() || returned == written,
            "{self} streams other bytes than it returns"
        );
        result.map(|()| returned)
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

fn resolve<'a>(families: &'a [Family], stage: &StageText) -> (&'a Family, Params) {
    let Some(family) = families.iter().find(|family| family.name == stage.name) else {
        panic!("no family is named `{}`", stage.name);
    };
    (family, stage.params(family).unwrap())
}

fn build_codec(family: &Family, params: &Params) -> Box<dyn Codec> {
    let Stage::Codec(codec) = (family.build)(params).unwrap() else {
        panic!("{params} is not a codec");
    };
    codec
}

fn build_chain(family: &Family, params: &Params, next: Option<Box<dyn Codec>>) -> Box<dyn Codec> {
    let Stage::Transform(transform) = (family.build)(params).unwrap() else {
        panic!("{params} is not a transform");
    };
    Box::new(Chain { transform, next })
}
