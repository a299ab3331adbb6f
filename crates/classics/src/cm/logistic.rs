//! Probabilities, out of 65536, and their logits, ln(p / (1 - p)) in 256ths.

/// Logits run from minus this to this.
pub(super) const MAX_LOGIT: i32 = 12 * 256 - 1;
const LOGITS: usize = 2 * MAX_LOGIT as usize + 1;

static SQUASH: [u16; LOGITS] = {
    const ONE: u64 = 1 << 32;
    /// e^(-1/256), to the third term of its series.
    const STEP: u64 = ONE - ONE / 256 + ONE / (2 * 256 * 256);
    let mut table = [0; LOGITS];
    let (mut logit, mut odds) = (0, ONE);
    while logit <= MAX_LOGIT as usize {
        let likelier = (ONE << 16) / (ONE + odds);
        table[MAX_LOGIT as usize + logit] = likelier as u16;
        table[MAX_LOGIT as usize - logit] = (65536 - likelier) as u16;
        odds = odds * STEP / ONE;
        logit += 1;
    }
    table
};

/// The inverse of [`SQUASH`], at the middle of every 16 probabilities.
static STRETCH: [i16; 4096] = {
    let mut table = [0; 4096];
    let (mut step, mut index) = (0, 0);
    while step < table.len() {
        while (SQUASH[index] as usize) < 16 * step + 8 {
            index += 1;
        }
        table[step] = index as i16 - MAX_LOGIT as i16;
        step += 1;
    }
    table
};

/// The probability with this logit. It is never 0.
#[inline(always)]
pub(super) fn squash(logit: i16) -> u16 {
    SQUASH[(i32::from(logit).clamp(-MAX_LOGIT, MAX_LOGIT) + MAX_LOGIT) as usize]
}

#[inline(always)]
pub(super) fn stretch(probability: u16) -> i16 {
    STRETCH[usize::from(probability >> 4)]
}

/// The chance of a 1, out of 2^30, which moves a fixed part of the way towards each bit.
#[derive(Clone, Copy)]
pub(super) struct Counter(i32);

impl Counter {
    pub const EVEN: Self = Self(1 << 29);

    /// Starts from the guess that these counts of zeros and ones suggest.
    pub fn from_counts(counts: [u8; 2]) -> Self {
        let [zeros, ones] = counts.map(|count| 4 * i32::from(count) + 1);
        Self(((ones << 16) / (zeros + ones)) << 14)
    }

    #[inline(always)]
    pub fn logit(self) -> i16 {
        stretch((self.0 >> 14) as u16)
    }

    /// Moves `1 / 2^rate_shift` of the way towards `bit`.
    #[inline(always)]
    pub fn update(&mut self, bit: bool, rate_shift: u32) {
        self.0 += (i32::from(bit) * ((1 << 30) - 1) - self.0) >> rate_shift;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_agree_with_floating_point() {
        for logit in i16::MIN..=i16::MAX {
            let exact = 65536.0 / (1.0 + (-f64::from(logit) / 256.0).exp());
            assert!(squash(logit) > 0 && (f64::from(squash(logit)) - exact).abs() < 1.1, "{logit}");
        }
        for probability in (136..65400).step_by(16) {
            let exact = 256.0 * (f64::from(probability) / (65536.0 - f64::from(probability))).ln();
            assert!((f64::from(stretch(probability)) - exact).abs() < 3.0, "{probability}");
        }
    }
}
