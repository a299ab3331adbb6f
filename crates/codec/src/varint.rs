//! Unsigned LEB128: seven bits a byte, lowest first, with the top bit set on all bytes but the last.

use crate::{Error, Result};

/// Appends `value`.
pub fn write(output: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        output.push(value as u8 | 0x80);
        value >>= 7;
    }
    output.push(value as u8);
}

/// Reads a value and moves `input` past it.
pub fn read(input: &mut &[u8]) -> Result<u64> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = input.split_off_first().ok_or_else(Error::cut_off)?;
        let bits = u64::from(byte & 0x7f);
        if bits << shift >> shift != bits {
            break;
        }
        value |= bits << shift;
        if byte & 0x80 == 0 {
            return Ok(value);
        }
    }
    Err(Error::damaged("a number is over 64 bits"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_round_trip() {
        for (value, length) in [(0, 1), (127, 1), (128, 2), (624_485, 3), (u64::MAX, 10)] {
            let mut bytes = Vec::new();
            write(&mut bytes, value);
            assert_eq!(bytes.len(), length);
            let mut rest = bytes.as_slice();
            assert_eq!(read(&mut rest).unwrap(), value);
            assert!(rest.is_empty());
        }
        assert_eq!(read(&mut &[0xe5, 0x8e, 0x26][..]).unwrap(), 624_485);
    }

    #[test]
    fn cut_off_and_oversized_values_are_refused() {
        assert!(read(&mut &[0x80][..]).is_err());
        assert!(read(&mut &[0xff; 10][..]).is_err());
    }
}
