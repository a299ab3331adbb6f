//! The line transform: the lines of a wrapped paragraph are joined by spaces, so that a phrase is
//! the same string wherever its line happened to end.
//!
//! A separate stream says which spaces were line breaks. It costs little, since a break is nearly
//! always the last space that fits the width.

mod forward;
mod inverse;
mod model;

pub use forward::{Unwrapped, Wrapping, forward};
pub use inverse::Inverse;
pub use model::Layout;

#[cfg(test)]
mod tests {
    use std::io::Write;

    use ltcb_testkit::{noise, prose, wrapped};

    use super::*;

    fn restore(unwrapped: &Unwrapped, piece_bytes: usize) -> Vec<u8> {
        let mut restored = Vec::new();
        let mut inverse = Inverse::new(unwrapped.layout, &unwrapped.breaks, &mut restored);
        unwrapped.text.chunks(piece_bytes).for_each(|piece| inverse.write_all(piece).unwrap());
        inverse.finish().unwrap();
        restored
    }

    #[test]
    fn filled_lines_are_joined_and_their_breaks_cost_next_to_nothing() {
        for line_break in ["\n", "\r\n", " \r\n", "\n    "] {
            let text = wrapped(&prose(1, 200_000), 72, line_break.as_bytes());
            assert_eq!(Wrapping::of(&text), Some(Wrapping::Clear));
            let unwrapped = forward(&text);
            assert!(memchr::memchr_iter(b'\n', &unwrapped.text).count() < text.len() / 72 / 5);
            assert!(8 * unwrapped.breaks.len() < text.len() / 72 / 4, "{line_break:?}");
            assert!(restore(&unwrapped, 1000) == text);
        }
    }

    #[test]
    fn any_lines_come_back_however_they_are_cut_up() {
        for seed in 0..300 {
            let piece = |n: &u8| match n % (20 + seed as u8 % 100) {
                0 => "\n",
                1 => [" \n", "\r\n", "\n  ", "\n\n"][usize::from(n / 64)],
                2..6 => " ",
                6 => &"                                        "[..usize::from(*n) / 7],
                _ => "ab",
            };
            let text: String = noise(seed, 2000).iter().map(piece).collect();
            let unwrapped = forward(text.as_bytes());
            assert!(restore(&unwrapped, 1 + seed as usize) == text.as_bytes(), "seed {seed}");
        }
    }

    #[test]
    fn a_table_is_left_alone() {
        let row = |number| format!("{number};LATIN SMALL LETTER A WITH RING ABOVE;Ll;0;L;;;N\n");
        assert_eq!(Wrapping::of(String::from_iter((0..500).map(row)).as_bytes()), None);
    }
}
