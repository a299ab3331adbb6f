//! The column transform, for records: CSV, JSON, logs and tables of codes.
//!
//! The text is cut into *cells*, and those of one column are put together. A number may be replaced
//! by its difference from the one above it. This is done a page at a time, so that a decoder holds
//! only one page.

mod cells;
mod differences;
mod inverse;
mod layout;

pub use cells::{Cell, Cutter, Syntax};
pub use differences::{Coding, Differences};
pub use inverse::Inverse;
pub use layout::{Column, Layout, can_transform, forward};

#[cfg(test)]
mod tests {
    use std::io::Write;

    use ltcb_testkit::noise;

    use super::*;

    fn layout(syntax: Syntax, columns: &[(bool, Coding)]) -> Layout {
        let column = |&(starts_stream, coding): &_| Column { starts_stream, coding };
        Layout { syntax, columns: columns.iter().map(column).collect() }
    }

    fn restore(layout: &Layout, text: &[u8], piece_bytes: usize) -> Vec<u8> {
        let mut restored = Vec::new();
        let mut inverse = Inverse::new(layout, &mut restored);
        text.chunks(piece_bytes).for_each(|piece| inverse.write_all(piece).unwrap());
        inverse.finish().unwrap();
        restored
    }

    #[test]
    fn columns_come_together_and_numbers_become_differences() {
        let columns = [(false, Coding::UpperHex), (true, Coding::Plain), (true, Coding::Decimal)];
        let layout = layout(Syntax::Delimited(b";".into()), &columns);
        let text = forward(b"00FF;\"a;b\";9.5\n0100;c;10.0\n0102;d;9.9\n", &layout);
        assert_eq!(text, b"00FF;\x011;\x012;\x03\"a;b\";c;d;\x039.5\n\x015\n\x021\n\x04");
    }

    #[test]
    fn a_json_value_goes_to_the_column_of_its_key() {
        let layout =
            layout(Syntax::Json, &[false, true, true].map(|starts| (starts, Coding::Plain)));
        let text = forward(br#"{"a":1,"b":"x\":,","a":2,"#, &layout);
        assert_eq!(text, b"{\"a\":\"b\":\"a\":\x031,2,\x03\"x\\\":,\",\x04");
    }

    #[test]
    fn any_text_comes_back_under_any_layout_however_it_is_cut_up() {
        for seed in 0..400 {
            let alphabet = b"0019aF.,,:\n-\"\\ 99";
            let used = &alphabet[..4 + seed as usize % 14];
            // Some have several pages, and some have cells that are too long.
            let length = if seed % 197 == 0 { 2_500_000 } else { 3000 };
            let input = Vec::from_iter(
                noise(seed, length).iter().map(|n| used[usize::from(*n) % used.len()]),
            );
            let column = |n: &u8| (n & 1 == 1, Coding::ALL[usize::from(n / 2) % Coding::ALL.len()]);
            let columns = Vec::from_iter(noise(seed + 1, 1 + seed as usize % 5).iter().map(column));
            let syntax = if seed % 3 == 0 { Syntax::Json } else { Syntax::Delimited(b", ".into()) };
            let layout = layout(syntax, &columns);
            let text = forward(&input, &layout);
            assert!(restore(&layout, &text, 1 + 7 * seed as usize) == input, "seed {seed}");
        }
    }
}
