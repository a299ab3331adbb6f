//! From a grammar to chunks.

use ltcb_codec::Result;
use ltcb_codec::range::Encoder;

use super::features::Features;
use super::frequency::FrequencyModel;
use super::plan::Plan;
use super::references::{Coders, References, Use};
use crate::grammar::{Event, Grammar};
use crate::kernel::{Job, Kernel, dispatch};
use crate::stream::encode::{Chunker, length_of_new};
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
            let [mut shape, leads, choices] = parts.each_mut().map(Encoder::new);
            let mut coders = Coders { leads, choices };
            while let Some(event) = chunker.next_event() {
                match event {
                    Event::Reference(name) => {
                        let (place, known) =
                            (structure.place(), Use { name, to_queue: plan.to_queue(name, uses) });
                        if std::mem::replace(&mut queued[name as usize], known.to_queue) {
                            structure.length(&mut shape, Length::Queued)?;
                            references.queued(kernel, &mut coders, place, known)?;
                        } else {
                            structure.length(&mut shape, Length::Old)?;
                            references.old(kernel, &mut coders, place, known)?;
                        }
                    }
                    Event::Begin(name) => {
                        match structure.length(&mut shape, length_of_new(grammar, name))? {
                            Length::NewTerminal(new) => references.begin_terminal(name, new),
                            _ => references.begin(name),
                        }
                    }
                    Event::Defined(name) => {
                        let (traits, to_queue) =
                            (plan.traits[name as usize], plan.to_queue(name, uses));
                        queued[name as usize] = to_queue;
                        let frequency = structure.end(&mut shape, traits.frequency)?;
                        references.end(&mut coders.choices, frequency, traits.space, to_queue)?;
                    }
                }
                uses += usize::from(!matches!(event, Event::Begin(_)));
            }
            [shape, coders.leads, coders.choices].into_iter().for_each(Encoder::finish);
            if chunker.end_chunk(&mut parts, output) {
                return Ok(());
            }
        }
    }
}
