//! The bytes that are no letters, such as line feeds. Both directions share their model.

use crate::entropy::coder::{AdaptiveBit, AdaptiveNumber, AdaptiveTree, Coder};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Exception {
    /// Since the exception before it.
    pub letters_before: u32,
    pub byte: u8,
}

pub struct ExceptionModel {
    last_byte: u8,
    /// By the byte of an exception: the one that came after it last time.
    follower: [Exception; 256],
    is_as_before: AdaptiveBit,
    letters_before: AdaptiveNumber,
    byte: AdaptiveTree<256>,
}

impl ExceptionModel {
    pub fn new() -> Self {
        let (is_as_before, letters_before, byte) = Default::default();
        Self {
            last_byte: 0,
            follower: [Exception::default(); 256],
            is_as_before,
            letters_before,
            byte,
        }
    }

    pub fn code(&mut self, coder: &mut impl Coder, known: Exception) -> Exception {
        let next = &mut self.follower[usize::from(self.last_byte)];
        if !self.is_as_before.code(coder, known == *next) {
            next.letters_before =
                self.letters_before.code(coder, known.letters_before + 1, i32::MAX as u32) - 1;
            next.byte = self.byte.code(coder, known.byte.into()) as u8;
        }
        self.last_byte = next.byte;
        *next
    }
}
