//! Codes the symbols of one segment.
//!
//! A long segment is cut into parts, which the network reads as separate texts. They go in step, so
//! that a decoder reads the weights once for a symbol of each.

use ltcb_codec::Result;
use ltcb_codec::range::Coder;

use crate::block::BLOCK;
use crate::kernel::Kernel;
use crate::model::{Model, Symbol};
use crate::network::Network;
use crate::predict::Predictor;

/// From each of these numbers of symbols on, there are twice as many parts.
const DOUBLINGS: [usize; 2] = [1 << 16, 1 << 17];

/// Writes `symbols`, or reads them if the coder decodes. `advanced` hears how many are done.
/// Gives about how many bits each took.
pub fn code<C: Coder>(
    kernel: Kernel,
    model: &Model,
    coder: &mut C,
    symbols: &mut [Symbol],
    advanced: impl Fn(&C, usize) -> Result<()>,
) -> Result<Vec<u8>> {
    let parts = 1 << DOUBLINGS.iter().filter(|least| symbols.len() >= **least).count();
    let part_length = symbols.len().div_ceil(parts);
    let steps_at_once = if C::DECODES { 1 } else { BLOCK / parts };
    let mut network = Network::new(kernel, model, parts);
    let mut predictor = Predictor::new(model, parts, symbols.len());
    let mut costs = vec![0; symbols.len()];
    for first in (0..part_length).step_by(steps_at_once) {
        let steps = first..part_length.min(first + steps_at_once);
        // Each part starts with the first token, which also pads the last part if that is short.
        let token_before = |part: usize, step: usize| match symbols.get(part * part_length + step) {
            Some(_) if step > 0 => {
                model.vocabulary.entries[symbols[part * part_length + step - 1] as usize].token
            }
            _ => Some(model.shape.first_token),
        };
        let tokens = (0..parts).flat_map(|part| steps.clone().map(move |step| (part, step)));
        let tokens = Vec::from_iter(tokens.map(|(part, step)| token_before(part, step)));
        let logits = network.advance(&tokens);
        for step in steps.clone() {
            for (part, at) in (step..symbols.len()).step_by(part_length).enumerate() {
                let logits = logits(part * steps.len() + step - first);
                (symbols[at], costs[at]) = kernel.run(
                    #[inline(always)]
                    || predictor.code(coder, part, logits, symbols[at]),
                );
            }
        }
        advanced(coder, (steps.end * parts).min(symbols.len()))?;
    }
    Ok(costs)
}
