//! The grammars that `glz`, `sequitur` and `repair` find, in one form.

mod classic;
pub mod tables;

use ltcb_classics::Inference;
use ltcb_glz::{Options, Statistics};
use ltcb_runner::Registry;

use crate::error::{Error, Result};

/// A codec that has a grammar.
pub struct GrammarCodec {
    label: String,
    statistics: Box<Infer>,
}

type Infer = dyn Fn(&[u8], usize) -> ltcb_codec::Result<Statistics>;

impl GrammarCodec {
    /// The largest input that all three take.
    pub const MAX_INPUT_BYTES: u64 = Statistics::MAX_INPUT_BYTES;

    /// Fails unless `spec` is one of the three codecs alone.
    pub fn new(registry: &Registry, spec: &str) -> Result<Self> {
        let parsed = registry.parse_one(spec)?;
        let refusal = format!("only glz, sequitur and repair have a grammar, and not `{spec}`");
        let [params] = &registry.params(&parsed)?[..] else { return Err(Error::Request(refusal)) };
        let statistics: Box<Infer> = if params.family() == ltcb_glz::FAMILIES[0].name {
            let options =
                Options::from_params(params).map_err(|e| Error::Request(e.to_string()))?;
            Box::new(move |input, top| Statistics::of(input, &options, top))
        } else {
            let inference = Inference::of_codec(params.family()).ok_or(Error::Request(refusal))?;
            Box::new(move |input, top| classic::statistics(&inference.grammar(input)?, top))
        };
        Ok(Self { label: parsed.label().into(), statistics })
    }

    /// Infers the grammar of `input`, and lists its `top` most profitable rules.
    pub fn shape(&self, input: &[u8], top: usize) -> Result<Shape> {
        let grammar = (self.statistics)(input, top);
        let grammar = grammar.map_err(|error| Error::Failed(format!("{}: {error}", self.label)))?;
        Ok(Shape { codec: self.label.clone(), grammar })
    }
}

/// The data of Figures 2 to 4 of the GLZA paper, and the best rules, whichever codec found them.
pub struct Shape {
    pub(crate) codec: String,
    pub(crate) grammar: Statistics,
}

impl Shape {
    /// The size of the grammar: the symbols of the main sequence and of every rule.
    pub(crate) fn symbols(&self) -> u64 {
        self.grammar.instances.iter().map(|(instances, symbols)| instances * symbols).sum()
    }

    /// The order-0 entropy of those symbols.
    pub(crate) fn entropy_bytes(&self) -> u64 {
        let all = self.symbols() as f64;
        let bits = self.grammar.instances.iter().filter(|(instances, _)| **instances > 0).map(
            |(&instances, &symbols)| (instances * symbols) as f64 * (all / instances as f64).log2(),
        );
        (bits.sum::<f64>() / 8.0).round() as u64
    }
}
