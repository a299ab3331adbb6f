//! Sizes and speeds as people write them.

const UNITS: [(&str, u32); 4] = [("T", 40), ("G", 30), ("M", 20), ("K", 10)];

/// Text that is not a size, or not a speed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SizeError {
    /// It is not a number of bytes.
    #[error("`{0}` is not a size: write bytes, or a number and a unit, such as 256M or 19.5MB")]
    Size(String),
    /// It is not a speed.
    #[error("`{0}` is not a speed: write it like 100MB/s, 100MiB/s or 50Mbit/s")]
    Speed(String),
    /// A speed ends in `b`. This is what comes before that.
    #[error("`b` could mean bits or bytes: write {0}bit/s or {0}B/s")]
    BitsOrBytes(String),
}

/// Reads `4096`, `64K`, `256MiB` or `19.5MB`, in any case. `M` and `MiB` are powers of 1024, and
/// `MB` is a power of 1000.
pub fn parse_size(text: &str) -> Result<u64, SizeError> {
    let upper = text.trim().to_ascii_uppercase();
    let bytes = match upper.strip_suffix('B') {
        Some(amount) => scaled(amount, 1000),
        None => scaled(&upper, 1024),
    };
    bytes.ok_or_else(|| SizeError::Size(text.to_owned()))
}

/// Reads `100MB/s`, `100MiB/s` or `50Mbit/s`, and gives bits per second. People write `Mb/s`,
/// `Mbps` and `M` for bits and for bytes, so those are refused.
pub fn parse_speed(text: &str) -> Result<f64, SizeError> {
    let typed = text.trim();
    let amount = ["/s", "/S", "ps"].iter().find_map(|end| typed.strip_suffix(end)).unwrap_or(typed);
    let upper = amount.to_ascii_uppercase();
    let units = [("BIT", 1.0), ("BITS", 1.0), ("B", 8.0), ("BYTE", 8.0), ("BYTES", 8.0)];
    let speed = units.iter().find_map(|(unit, bits)| {
        let count = scaled(upper.strip_suffix(unit)?, 1000).filter(|count| *count > 0)?;
        Some(count as f64 * bits)
    });
    let speed = speed.ok_or_else(|| SizeError::Speed(text.to_owned()))?;
    match amount.strip_suffix('b') {
        Some(number) => Err(SizeError::BitsOrBytes(number.to_owned())),
        None => Ok(speed),
    }
}

/// An upper-case number and prefix, rounded down. `K` is `kilo`, and `KI` is always 1024.
fn scaled(amount: &str, kilo: u128) -> Option<u64> {
    let (number, prefix) =
        amount.split_at(amount.find(char::is_alphabetic).unwrap_or(amount.len()));
    if prefix.is_empty() {
        return number.trim_end().parse().ok();
    }
    let (letter, kilo) = prefix.strip_suffix('I').map_or((prefix, kilo), |letter| (letter, 1024));
    let (_, shift) = UNITS.iter().find(|(known, _)| *known == letter)?;
    // In whole numbers, since 4.35 × 1e6 is under 4,350,000 in floating point.
    let number = number.trim_end();
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
    let divisor = 10_u128.checked_pow(fraction.len().try_into().ok()?)?;
    (digits.checked_mul(kilo.pow(shift / 10))? / divisor).try_into().ok()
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
    fn a_bare_letter_and_ib_are_binary() {
        for text in ["1536K", "1536k", "1536KiB", "1536 kib", "1.5M", "1.5Mi", "1572864B"] {
            assert_eq!(parse_size(text), Ok(1_572_864), "{text}");
        }
    }

    #[test]
    fn a_letter_and_b_is_decimal_and_exact() {
        for text in ["4.35MB", "4.35 mb", "4350kB", "4350KB", ".00435GB", "4350000"] {
            assert_eq!(parse_size(text), Ok(4_350_000), "{text}");
        }
    }

    #[test]
    fn bits_and_bytes_are_told_apart() {
        for text in ["50Mbit/s", "50 MBit/s", "6.25MB/s", "6.25MBps", "50000kbit", "6250kbytes/s"] {
            assert_eq!(parse_speed(text), Ok(5e7), "{text}");
        }
        assert_eq!(parse_speed("100MiB/s"), Ok(838_860_800.0));
        assert_eq!(parse_speed("1Kibit/s"), Ok(1024.0));
        for text in ["50Mb/s", "50mb/s", "50Mbps", "50 mbps", "1Gb", "5Mib/s", "9600bps"] {
            assert!(matches!(parse_speed(text), Err(SizeError::BitsOrBytes(_))), "{text}");
        }
        for text in ["50M", "50M/s", "50", "0bit", "infbit", "-1MB/s", "b", ""] {
            assert!(matches!(parse_speed(text), Err(SizeError::Speed(_))), "{text}");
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
