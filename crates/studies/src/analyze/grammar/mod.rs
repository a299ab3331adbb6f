//! The grammars that `glz`, `sequitur` and `repair` find, in one form.

mod classic;
mod shape;
pub mod tables;

use ltcb_classics::Inference;
use ltcb_glz::{Options, Statistics};
use ltcb_runner::Registry;

pub use self::shape::Shape;
use crate::error::{Error, Result};

/// A codec that has a grammar.
pub struct GrammarCodec {
    label: String,
    method: Method,
}

enum Method {
    Glz(Options),
    Classic(Inference),
}

impl GrammarCodec {
    /// The largest input that all three take.
    pub const MAX_INPUT_BYTES: u64 = Statistics::MAX_INPUT_BYTES;

    /// Fails unless `spec` is one of the three codecs alone.
    pub fn new(registry: &Registry, spec: &str) -> Result<Self> {
        let parsed = registry.parse_one(spec)?;
        let method = match &registry.params(&parsed)?[..] {
            [params] if params.family() == ltcb_glz::FAMILIES[0].name => {
                let options = Options::from_params(params);
                Some(Method::Glz(options.map_err(|error| Error::Request(error.to_string()))?))
            }
            [params] => Inference::of_codec(params.family()).map(Method::Classic),
            _ => None,
        };
        let refusal = || format!("only glz, sequitur and repair have a grammar, and not `{spec}`");
        let method = method.ok_or_else(|| Error::Request(refusal()))?;
        Ok(Self { label: parsed.label().into(), method })
    }

    /// Infers the grammar of `input`, and lists its `top` most profitable rules.
    pub fn shape(&self, input: &[u8], top: usize) -> Result<Shape> {
        let shape = match &self.method {
            Method::Glz(options) => Statistics::of(input, options, top).map(shape::of_glz),
            Method::Classic(inference) => {
                inference.grammar(input).and_then(|grammar| classic::shape(&grammar, top))
            }
        };
        let shape = shape.map_err(|error| Error::Failed(format!("{}: {error}", self.label)))?;
        Ok(Shape { codec: self.label.clone(), ..shape })
    }
}
