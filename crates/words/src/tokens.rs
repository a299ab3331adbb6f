//! Mahoney's baseline parsing: each run of the letters A to Z and a to z is a word, and so is every
//! other byte.

/// The tokens of a whole text, in order. Joined, they are the text.
pub fn tokens(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || text.split_off(..leading_letters(text).max(1)))
}

/// Finds the same [`tokens`] in a text that arrives in pieces.
#[derive(Clone, Debug, Default)]
pub struct Tokenizer {
    /// The letters at the end of the text so far.
    unfinished: Vec<u8>,
}

impl Tokenizer {
    /// Calls `each` with every token that is known to have ended.
    pub fn feed(&mut self, piece: &[u8], mut each: impl FnMut(&[u8])) {
        let (head, rest) = piece.split_at(leading_letters(piece));
        self.unfinished.extend_from_slice(head);
        let Some(last) = rest.iter().rposition(|byte| !byte.is_ascii_alphabetic()) else { return };
        let (whole, tail) = rest.split_at(last + 1);
        if !self.unfinished.is_empty() {
            each(&self.unfinished);
        }
        tokens(whole).for_each(each);
        tail.clone_into(&mut self.unfinished);
    }

    /// Calls `each` with the word that ends the text, if one does.
    pub fn finish(self, mut each: impl FnMut(&[u8])) {
        if !self.unfinished.is_empty() {
            each(&self.unfinished);
        }
    }
}

#[inline]
fn leading_letters(text: &[u8]) -> usize {
    text.iter().position(|byte| !byte.is_ascii_alphabetic()).unwrap_or(text.len())
}
