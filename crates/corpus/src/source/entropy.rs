//! The entropy of a model, from its stationary distribution.

use std::collections::HashSet;

use super::{SourceModel, Transition};

/// A set of states counts as closed if the source is expected to stay in it for more steps than
/// this.
const CLOSED_STEPS: f64 = 1e100;

/// The entropy rate of a model.
#[derive(Clone, Debug, PartialEq)]
pub struct Entropy {
    /// Bits per character: each state's entropy, weighted by `stationary`.
    pub bpc: f64,
    /// The share of time in each state, in the long run.
    pub stationary: Vec<f64>,
    /// The output does not identify the path, so its own entropy may be less than `bpc`.
    pub is_upper_bound: bool,
    /// The source can end up in one of several closed sets of states, and `bpc` is the average over
    /// outputs.
    pub is_average: bool,
}

impl SourceModel {
    /// Solved directly, so periodic and slowly mixing models are as exact as any.
    pub fn entropy(&self) -> Entropy {
        let classes = self.closed_classes();
        let mut stationary = vec![0.0; self.states.len()];
        for (probability, visits) in &classes {
            add_scaled(&mut stationary, probability / visits.iter().sum::<f64>(), visits);
        }
        let visited = || self.states.iter().zip(&stationary).filter(|(_, share)| **share > 0.0);
        let is_ambiguous = |state: &[Transition]| {
            state.iter().map(|step| step.symbol).collect::<HashSet<_>>().len() < state.len()
        };
        let bits = |state: &[Transition]| -> f64 {
            state.iter().map(|step| step.probability * step.probability.log2()).sum::<f64>().abs()
        };
        Entropy {
            bpc: visited().map(|(state, share)| share * bits(state)).sum(),
            is_upper_bound: visited().any(|(state, _)| is_ambiguous(state)),
            is_average: classes.len() > 1,
            stationary,
        }
    }

    /// For each closed class (a set of states that the source can enter and never leave): the
    /// probability of entering it, and the expected visits to each state between two visits to one
    /// of them.
    ///
    /// States are eliminated one by one. The paths through each become transitions between the
    /// rest. As in Grassmann, Taksar and Heyman's method nothing is subtracted, so no digits are
    /// lost.
    fn closed_classes(&self) -> Vec<(f64, Vec<f64>)> {
        let count = self.states.len();
        let mut next = vec![vec![0.0; count]; count];
        let mut visits = next.clone();
        for (from, state) in self.states.iter().enumerate() {
            visits[from][from] = 1.0;
            state.iter().for_each(|step| next[from][step.to] += step.probability);
        }
        let mut closed = Vec::new();
        for state in (0..count).filter(|state| *state != self.start) {
            let mut exits = std::mem::take(&mut next[state]);
            let state_visits = std::mem::take(&mut visits[state]);
            exits[state] = 0.0;
            let leaving: f64 = exits.iter().sum();
            if state_visits.iter().sum::<f64>() > leaving * CLOSED_STEPS {
                closed.push((state, state_visits));
                continue;
            }
            for (row, row_visits) in next.iter_mut().zip(&mut visits) {
                // The row of an eliminated state is empty.
                let entering = row.get_mut(state).map_or(0.0, std::mem::take);
                if entering > 0.0 {
                    add_scaled(row, entering / leaving, &exits);
                    add_scaled(row_visits, entering / leaving, &state_visits);
                }
            }
        }
        let from_start = &next[self.start];
        closed.retain(|(state, _)| from_start[*state] > 0.0);
        if closed.is_empty() {
            return vec![(1.0, visits.swap_remove(self.start))];
        }
        let leaving: f64 = closed.iter().map(|(state, _)| from_start[*state]).sum();
        closed
            .into_iter()
            .map(|(state, state_visits)| (from_start[state] / leaving, state_visits))
            .collect()
    }
}

fn add_scaled(sums: &mut [f64], weight: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}
