use ltcb_codec::range::Encoder;
use ltcb_codec::{Result, varint};

use super::events::{Event, events};
use super::kernel::{Job, Kernel, dispatch};
use super::plan::Plan;
use super::references::{Coders, References, Use};
use super::structure::{Length, Structure};
use super::{CHUNK_CODES, Features};
use crate::grammar::Grammar;

/// Appends the chunks of `grammar`'s stream.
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
        let mut structure = Structure::new(features);
        let mut references = References::new(features, grammar.expansions.len());
        let mut queued = vec![false; grammar.expansions.len()];
        let mut events = events(grammar).peekable();
        let (mut parts, mut uses) = ([const { Vec::new() }; 3], 0);
        loop {
            let [mut shape, leads, choices] = parts.each_mut().map(Encoder::new);
            let mut coders = Coders { leads, choices };
            let mut codes = 0;
            // A chunk also holds the end of each definition that its last symbol completes.
            while let Some(event) =
                events.next_if(|next| codes < CHUNK_CODES || matches!(next, Event::Defined(_)))
            {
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
                    Event::Begin(name) if grammar.is_terminal(name) => {
                        let terminal = grammar.terminals[name as usize];
                        structure.length(&mut shape, Length::NewTerminal(terminal))?;
                        references.begin_terminal(name, terminal);
                    }
                    Event::Begin(name) => {
                        structure
                            .length(&mut shape, Length::NewRule(grammar.body(name).len() as u32))?;
                        references.begin(name);
                    }
                    Event::Defined(name) => {
                        let (traits, to_queue) =
                            (plan.traits[name as usize], plan.to_queue(name, uses));
                        queued[name as usize] = to_queue;
                        let frequency = structure.frequency(&mut shape, traits.frequency)?;
                        references.end(&mut coders.choices, frequency, traits.space, to_queue)?;
                    }
                }
                codes += usize::from(!matches!(event, Event::Defined(_)));
                uses += usize::from(!matches!(event, Event::Begin(_)));
            }
            [shape, coders.leads, coders.choices].into_iter().for_each(Encoder::finish);

            let is_last = events.peek().is_none();
            varint::write(output, if is_last { codes as u64 } else { 0 });
            parts.iter().for_each(|part| varint::write(output, part.len() as u64));
            parts.iter_mut().for_each(|part| output.append(part));
            if is_last {
                return Ok(());
            }
            references.next_chunk();
        }
    }
}
