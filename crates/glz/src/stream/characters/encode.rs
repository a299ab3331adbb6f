//! From a grammar to chunks.

use ltcb_codec::Result;
use ltcb_codec::range::Encoder;

use super::context::Features;
use super::frequency::FrequencyModel;
use super::plan::{Plan, SymbolAttributes};
use super::references::{Coders, References, Use};
use crate::grammar::{Event, Grammar};
use crate::kernel::{Job, Kernel, dispatch};
use crate::stream::chunk::{Chunker, length_of_new};
use crate::stream::structure::{Length, Structure};

pub fn encode(
    grammar: &Grammar,
    features: Features,
    may_be_ergodic: bool,
    output: &mut Vec<u8>,
) -> Result<()> {
    let plan = Plan::new(grammar, &features, may_be_ergodic);
    dispatch(Encode { grammar, features, plan, output })
}

struct Encode<'a> {
    grammar: &'a Grammar,
    features: Features,
    plan: Plan,
    output: &'a mut Vec<u8>,
}

impl Job for Encode<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Result<()> {
        let Self { grammar, features, plan, output } = self;
        let mut structure = Structure::new(features.alphabet, FrequencyModel::new(features));
        let mut references = References::new(features, grammar.expansions.len());
        let mut queued = vec![false; grammar.expansions.len()];
        let mut chunker = Chunker::new(grammar);
        let (mut parts, mut uses) = ([const { Vec::new() }; 3], 0);
        loop {
            let [mut structure_coder, leads, choices] = parts.each_mut().map(Encoder::new);
            let mut coders = Coders { leads, choices };
            while let Some(event) = chunker.next_event() {
                match event {
                    Event::Reference(id) => {
                        let (remaining, known) =
                            (structure.remaining(), Use { id, to_queue: plan.to_queue(id, uses) });
                        if std::mem::replace(&mut queued[id as usize], known.to_queue) {
                            structure.length(&mut structure_coder, Length::Queued)?;
                            references.queued(kernel, &mut coders, remaining, known)?;
                        } else {
                            structure.length(&mut structure_coder, Length::Old)?;
                            references.old(kernel, &mut coders, remaining, known)?;
                        }
                    }
                    Event::Begin(id) => {
                        match structure.length(&mut structure_coder, length_of_new(grammar, id))? {
                            Length::NewTerminal(new) => references.begin_terminal(id, new),
                            _ => references.begin(id),
                        }
                    }
                    Event::Defined(id) => {
                        let SymbolAttributes { frequency, space } = plan.attributes[id as usize];
                        let to_queue = plan.to_queue(id, uses);
                        queued[id as usize] = to_queue;
                        let frequency = structure.end(&mut structure_coder, frequency)?;
                        references.end(&mut coders.choices, frequency, space, to_queue)?;
                    }
                }
                uses += usize::from(!matches!(event, Event::Begin(_)));
            }
            [structure_coder, coders.leads, coders.choices].into_iter().for_each(Encoder::finish);
            if chunker.end_chunk(&mut parts, output) {
                return Ok(());
            }
        }
    }
}
