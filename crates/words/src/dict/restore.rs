//! The inverse of `dict`, as a state machine that takes one step for each byte and never branches
//! on it.

use ltcb_codec::{Error, Result, check_limit};

use super::codewords::{Codewords, END_OF_WORDS, ESCAPE, MAX_WORD_BYTES};
use crate::frame::append;

// The states. Each unfinished codeword is one more.
/// The input is damaged. Every byte leads back to this state.
const DAMAGED: u16 = 0;
const TEXT: u16 = 1;
const TEXT_ESCAPED: u16 = 2;
/// Within a run of literal bytes over 127.
const LITERAL: u16 = 3;
const LITERAL_ESCAPED: u16 = 4;
const FIXED_STATES: usize = 5;

/// How many bytes are decoded between checks.
const BLOCK: usize = 1024;

/// What a byte writes, as a place in [`Machine::strings`], and the state that it leads to.
#[derive(Clone, Copy)]
struct Step {
    start: u32,
    length: u16,
    state: u16,
}

const fn no_output(state: u16) -> Step {
    Step { start: 0, length: 0, state }
}

struct Machine {
    /// Each byte value, the words, and padding so that [`MAX_WORD_BYTES`] bytes can be read from any.
    strings: Vec<u8>,
    steps: Vec<[Step; 256]>,
}

pub(super) fn restore(
    mut input: &[u8],
    codewords: Codewords,
    output: &mut Vec<u8>,
    limit: u64,
) -> Result<()> {
    let Machine { strings, steps } = Machine::read(&mut input, codewords, limit)?;
    let mut buffer = vec![0; BLOCK * MAX_WORD_BYTES];
    let mut state = TEXT;
    for block in input.chunks(BLOCK) {
        let mut filled = 0;
        for &byte in block {
            let step = steps[usize::from(state)][usize::from(byte)];
            buffer[filled..][..MAX_WORD_BYTES]
                .copy_from_slice(&strings[step.start as usize..][..MAX_WORD_BYTES]);
            filled += usize::from(step.length);
            state = step.state;
        }
        append(output, &buffer[..filled], limit)?;
    }
    match state {
        TEXT | LITERAL => Ok(()),
        DAMAGED => Err(Error::damaged("a codeword is not in the dictionary")),
        _ => Err(Error::cut_off()),
    }
}

impl Machine {
    /// Takes the dictionary off the front of `input`.
    fn read(input: &mut &[u8], codewords: Codewords, limit: u64) -> Result<Self> {
        let mut machine = Self {
            strings: (0..=u8::MAX).collect(),
            steps: vec![[no_output(DAMAGED); 256]; FIXED_STATES],
        };
        let (mut word, mut codewords) = (Vec::new(), codewords.iter());
        let invalid = || Error::damaged("its dictionary is not valid");
        loop {
            let shared = match *input.split_off_first().ok_or_else(Error::cut_off)? {
                END_OF_WORDS => break,
                shared => usize::from(shared),
            };
            let own = input.iter().take_while(|&&byte| byte > END_OF_WORDS).count();
            if shared > word.len() || own == 0 || shared + own > MAX_WORD_BYTES {
                return Err(invalid());
            }
            word.truncate(shared);
            word.extend_from_slice(input.split_off(..own).unwrap_or_default());
            machine.add_word(&word, codewords.next().ok_or_else(invalid)?.as_slice());
            // Every word occurs in the original.
            check_limit(machine.strings.len() as u64 - 256, limit)?;
        }
        machine.strings.extend([0; MAX_WORD_BYTES]);
        machine.add_literals();
        Ok(machine)
    }

    fn add_word(&mut self, word: &[u8], codeword: &[u8]) {
        let Some((&last, leading)) = codeword.split_last() else { return };
        let mut state = TEXT;
        for &byte in leading {
            if self.step(state, byte).state == DAMAGED {
                *self.step(state, byte) = no_output(self.steps.len() as u16);
                self.steps.push([no_output(DAMAGED); 256]);
            }
            state = self.step(state, byte).state;
        }
        let start = self.strings.len() as u32;
        *self.step(state, last) = Step { start, length: word.len() as u16, state: TEXT };
        self.strings.extend_from_slice(word);
    }

    fn add_literals(&mut self) {
        let literal = |byte: u8, state| Step { start: byte.into(), length: 1, state };
        for byte in 128..=u8::MAX {
            *self.step(TEXT_ESCAPED, byte) = literal(byte, LITERAL);
            *self.step(LITERAL, byte) = literal(byte, LITERAL);
            *self.step(LITERAL_ESCAPED, byte) = *self.step(TEXT, byte);
        }
        for (state, escaped) in [(TEXT, TEXT_ESCAPED), (LITERAL, LITERAL_ESCAPED)] {
            for byte in 0..128 {
                *self.step(state, byte) = literal(byte, TEXT);
            }
            *self.step(state, ESCAPE) = no_output(escaped);
            *self.step(escaped, ESCAPE) = literal(ESCAPE, TEXT);
        }
    }

    fn step(&mut self, state: u16, byte: u8) -> &mut Step {
        &mut self.steps[usize::from(state)][usize::from(byte)]
    }
}
