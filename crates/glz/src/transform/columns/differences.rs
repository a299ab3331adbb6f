//! Replaces a cell by its difference from the one above it.
//!
//! A cell's *number* is its last digits, whatever stands between them, so a date, a price and a code
//! all have one. The cell above gives the rest of the text, and the places of the digits.

use super::cells::Cell;

/// These begin a cell whose number is more, or less, than the one above by the decimal digits that
/// follow. With no digits it is the same cell.
pub const MORE: u8 = 1;
pub const LESS: u8 = 2;
/// Even in hexadecimal, this many digits fit in 60 bits.
const MAX_DIGITS: usize = 15;

/// How a column's cells are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Plain,
    /// A cell that is the same as the one above is marked.
    Repeats,
    Decimal,
    UpperHex,
    LowerHex,
}

impl Coding {
    pub const ALL: [Self; 5] =
        [Self::Plain, Self::Repeats, Self::Decimal, Self::UpperHex, Self::LowerHex];

    fn digits(self) -> &'static [u8] {
        match self {
            Self::Plain | Self::Repeats => b"",
            Self::Decimal => b"0123456789",
            Self::UpperHex => b"0123456789ABCDEF",
            Self::LowerHex => b"0123456789abcdef",
        }
    }

    #[inline(always)]
    fn digit_value(self, byte: u8) -> Option<u64> {
        let value = match (self, byte) {
            (Self::Plain | Self::Repeats, _) => return None,
            (_, b'0'..=b'9') => byte - b'0',
            (Self::UpperHex, b'A'..=b'F') => byte - b'A' + 10,
            (Self::LowerHex, b'a'..=b'f') => byte - b'a' + 10,
            _ => return None,
        };
        Some(value.into())
    }

    /// Each base has its own branch, so that the division is by a constant.
    #[inline(always)]
    fn split_last_digit(self, number: u64) -> (u64, u8) {
        let (rest, digit) = if self == Self::Decimal {
            (number / 10, number % 10)
        } else {
            (number / 16, number % 16)
        };
        (rest, self.digits().get(digit as usize).copied().unwrap_or(0))
    }

    fn number(self, body: &[u8]) -> u64 {
        let digits = body.iter().rev().filter_map(|byte| self.digit_value(*byte)).take(MAX_DIGITS);
        let base = self.digits().len() as u64;
        digits.fold((0, 1), |(number, unit), digit| (number + digit * unit, unit * base)).0
    }

    /// Puts `number` in the places of the digits of `body`. The first run of digits grows as needed,
    /// and shrinks unless it was padded with zeros.
    fn set_number(self, body: &mut Vec<u8>, mut number: u64) {
        let mut first = None;
        let places = (0..body.len()).rev().zip(body.iter_mut().rev());
        for (at, byte) in
            places.filter(|(_, byte)| self.digit_value(**byte).is_some()).take(MAX_DIGITS)
        {
            first = Some((at, *byte == b'0'));
            (number, *byte) = self.split_last_digit(number);
        }
        let Some((at, was_padded)) = first else { return };
        while number > 0 {
            let digit;
            (number, digit) = self.split_last_digit(number);
            body.insert(at, digit);
        }
        let is_digit = |byte: &u8| self.digit_value(*byte).is_some();
        while !was_padded && body[at] == b'0' && body.get(at + 1).is_some_and(is_digit) {
            body.remove(at);
        }
    }
}

/// The state of one column.
pub struct Differences {
    coding: Coding,
    above: Vec<u8>,
}

impl Differences {
    pub fn new(coding: Coding) -> Self {
        Self { coding, above: Vec::new() }
    }

    /// Appends `cell`, and says whether that is as a difference.
    pub fn encode(&mut self, cell: Cell<'_>, output: &mut Vec<u8>) -> bool {
        let (coding, start) = (self.coding, output.len());
        if coding != Coding::Plain && cell.separator.is_some() && !cell.body.is_empty() {
            let (old, new) = (coding.number(&self.above), coding.number(cell.body));
            if new != old {
                coding.set_number(&mut self.above, new);
            }
            if self.above == cell.body {
                output.push(if new >= old { MORE } else { LESS });
                if new != old {
                    output.extend(new.abs_diff(old).to_string().bytes());
                }
            }
            cell.body.clone_into(&mut self.above);
        }
        let is_difference = output.len() > start;
        if !is_difference {
            output.extend_from_slice(cell.body);
        }
        output.extend(cell.separator);
        is_difference
    }

    /// The original of a cell that was encoded. Any bytes give some cell.
    #[inline(always)]
    pub fn decode<'a>(&'a mut self, coded: Cell<'a>) -> Cell<'a> {
        let coding = self.coding;
        match coded.body {
            _ if coding == Coding::Plain || coded.separator.is_none() => return coded,
            [] => return coded,
            [MORE] => {}
            [sign @ (MORE | LESS), digits @ ..] => {
                let add =
                    |sum: u64, digit: &u8| sum.wrapping_mul(10).wrapping_add(u64::from(digit % 16));
                let (old, difference) = (coding.number(&self.above), digits.iter().fold(0, add));
                let new = if *sign == MORE {
                    old.wrapping_add(difference)
                } else {
                    old.wrapping_sub(difference)
                };
                coding.set_number(&mut self.above, new);
            }
            body => body.clone_into(&mut self.above),
        }
        Cell { body: &self.above, separator: coded.separator }
    }
}
