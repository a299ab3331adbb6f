use std::fmt;

use ltcb_codec::{Codec, Family, Params, Result, SpecText, Stage, Transform};

/// A codec under test. It displays as its spec.
pub struct Subject {
    spec: String,
    /// The codec itself.
    pub codec: Box<dyn Codec>,
}

impl Subject {
    /// Builds the family's codec with this level and these `key=value` pairs. A transform becomes
    /// a codec that writes the transform's output.
    pub fn new(family: &Family, level: Option<i32>, pairs: &[(&str, &str)]) -> Self {
        let params = family.params(level, pairs).unwrap();
        Self { spec: params.to_string(), codec: build(family, &params, None) }
    }

    /// Like [`new`](Self::new), with a dictionary.
    pub fn with_dictionary(
        family: &Family,
        level: Option<i32>,
        pairs: &[(&str, &str)],
        dictionary: &[u8],
    ) -> Self {
        let params = family.params(level, pairs).unwrap().with_dictionary(dictionary.into());
        Self { spec: format!("{params} with a dictionary"), codec: build(family, &params, None) }
    }

    /// Builds a spec such as `caps+dict:min=25+xz:9` from these families.
    pub fn of_spec(families: &[Family], spec: &str) -> Self {
        let text = SpecText::from_label(spec).unwrap_or_else(|| panic!("`{spec}` is not one spec"));
        let codec = Vec::from_iter(text.stages()).into_iter().rev().fold(None, |next, stage| {
            let family = family(families, &stage.name);
            Some(build(family, &stage.params(family).unwrap(), next))
        });
        Self { spec: spec.into(), codec: codec.unwrap() }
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
        let streamed = self.codec.decompress_to(input, &mut written, limit);
        assert!(returned.capacity() as u64 <= limit, "{self} allocated past the limit of {limit}");
        assert!(written.len() as u64 <= limit, "{self} wrote past the limit of {limit}");
        assert_eq!(result.is_ok(), streamed.is_ok(), "{self}: {result:?}, streamed {streamed:?}");
        assert!(result.is_err() || returned == written, "{self} streams other bytes");
        result.map(|()| returned)
    }

    /// The compressed form of `original`, which must decompress to it.
    pub fn round_trip(&self, original: &[u8]) -> Vec<u8> {
        let packed = self.compress(original);
        self.assert_restores(&packed, original, &format!("{} bytes", original.len()));
        packed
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

/// The family with this name.
pub fn family<'a>(families: &'a [Family], name: &str) -> &'a Family {
    let found = families.iter().find(|family| family.name == name);
    found.unwrap_or_else(|| panic!("no family is named `{name}`"))
}

fn build(family: &Family, params: &Params, next: Option<Box<dyn Codec>>) -> Box<dyn Codec> {
    match ((family.build)(params).unwrap(), next) {
        (Stage::Transform(transform), next) => Box::new(Chain { transform, next }),
        (Stage::Codec(codec), None) => codec,
        _ => panic!("{params} is not a transform"),
    }
}

/// A transform as a codec, with its bound checked on every call.
struct Chain {
    transform: Box<dyn Transform>,
    /// With none, the transform works on the caller's own buffers, so that their use is tested.
    next: Option<Box<dyn Codec>>,
}

impl Chain {
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, next: &dyn Codec) -> Result<()> {
        self.transform.forward(input, output, next)?;
        let (written, bound) = (output.len(), self.transform.forward_bound(input.len() as u64));
        assert!(written as u64 <= bound, "{written} bytes are over the forward bound of {bound}");
        Ok(())
    }
}

impl Codec for Chain {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let Some(next) = &self.next else { return self.forward(input, output, &Store) };
        let mut transformed = Vec::new();
        self.forward(input, &mut transformed, &**next)?;
        next.compress(&transformed, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let Some(next) = &self.next else { return self.transform.inverse(input, output, limit) };
        let mut transformed = Vec::new();
        next.decompress(input, &mut transformed, self.transform.forward_bound(limit))?;
        self.transform.inverse(&transformed, output, limit)
    }
}

/// Copies its input. It is the next stage of a transform that is tested alone.
struct Store;

impl Codec for Store {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        output.extend_from_slice(input);
        Ok(())
    }

    fn decompress(&self, _: &[u8], _: &mut Vec<u8>, _: u64) -> Result<()> {
        panic!("a transform may only compress with the next stage");
    }
}
