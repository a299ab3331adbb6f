//! How large an array to offer a cluster that limits the jobs in its queue. Each array task counts
//! as one, and only a refusal shows the limit.

/// The offers of one round, which ends when the queue seems full.
pub struct Wave {
    size: usize,
    largest_array: usize,
    has_submitted: bool,
}

impl Wave {
    /// `room` is how many more array tasks the queue held when it was last full, if it has been.
    pub fn new(largest_array: usize, room: Option<usize>) -> Self {
        let size = room.map_or(largest_array, |room| room.clamp(1, largest_array));
        Self { size, largest_array, has_submitted: false }
    }

    /// How many of `waiting` array tasks to offer next.
    pub fn offer(&mut self, waiting: usize) -> usize {
        self.size = self.size.min(waiting);
        self.size
    }

    /// The limit may have eased, so the next offer is larger.
    pub fn accepted(&mut self) {
        self.has_submitted = true;
        self.size = self.size.saturating_mul(2).min(self.largest_array);
    }

    /// Returns whether to offer a smaller array at once.
    pub fn refused(&mut self) -> bool {
        self.size /= 2;
        self.size > 0 && !self.has_submitted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_offers_in_each_round_keep_the_queue_more_than_half_full() {
        for limit in [1, 7, 100, 5000] {
            let (mut waiting, mut held) = (20 * limit, None);
            for _ in 0..10 {
                let (mut wave, mut queued, mut offers) = (Wave::new(1001, held), 0, 0);
                loop {
                    offers += 1;
                    let size = wave.offer(waiting);
                    if queued + size <= limit {
                        (queued, waiting) = (queued + size, waiting - size);
                        wave.accepted();
                    } else if !wave.refused() {
                        break;
                    }
                }
                assert!(2 * queued >= limit && offers <= 11, "{limit}: {queued} in {offers}");
                held = Some(queued);
            }
        }
    }
}
