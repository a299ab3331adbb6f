const UNITS: [(&str, u32); 4] = [("T", 40), ("G", 30), ("M", 20), ("K", 10)];

/// Text that is not a number of bytes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a size: write bytes, or a number with K, M, G or T, such as 256M")]
pub struct SizeError(String);

/// Reads `4096`, `64K`, `1.5G` or `256MiB`. Units are powers of 1024 however they are spelt, as in
/// xz.
pub fn parse_size(text: &str) -> Result<u64, SizeError> {
    let upper = text.trim().to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let shift = match unit {
        "" | "B" => Some(0),
        _ => UNITS.iter().find_map(|(letter, shift)| {
            matches!(unit.strip_prefix(letter)?, "" | "B" | "IB").then_some(*shift)
        }),
    };
    shift
        .and_then(|shift| scale(number.trim_end(), 1 << shift))
        .ok_or_else(|| SizeError(text.to_owned()))
}

fn scale(number: &str, unit: u64) -> Option<u64> {
    if let Ok(whole) = number.parse::<u64>() {
        return whole.checked_mul(unit);
    }
    let bytes = number.parse::<f64>().ok()? * unit as f64;
    (unit > 1 && (0.0..u64::MAX as f64).contains(&bytes)).then_some(bytes as u64)
}

/// Writes a size exactly, in the largest unit that divides it, so that [`parse_size`] reads it back.
pub fn format_size(bytes: u64) -> String {
    match UNITS.iter().find(|(_, shift)| bytes != 0 && bytes.trailing_zeros() >= *shift) {
        Some((letter, shift)) => format!("{}{letter}", bytes >> shift),
        None => bytes.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_unit_is_binary() {
        for text in ["1536K", "1536k", "1536KiB", "1536 kb", "1.5M", "1572864", "1572864B"] {
            assert_eq!(parse_size(text), Ok(1_572_864), "{text}");
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "M", "-1", "-1K", "1.5", "1X", "1MM", "99999999T", "1e3", "é"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn formatting_is_exact() {
        for (bytes, text) in [(0, "0"), (1000, "1000"), (3 << 19, "1536K"), (1 << 40, "1T")] {
            assert_eq!(format_size(bytes), text);
            assert_eq!(parse_size(text), Ok(bytes));
        }
    }
}
