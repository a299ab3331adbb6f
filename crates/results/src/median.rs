/// The middle value, or the mean of the middle two. NaN when there are no values.
pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    match sorted.len() {
        0 => f64::NAN,
        count => (sorted[(count - 1) / 2] + sorted[count / 2]) / 2.0,
    }
}

/// The median absolute deviation as a fraction of the median. One value has no spread.
pub fn spread(values: &[f64]) -> Option<f64> {
    let middle = median(values);
    let deviations: Vec<f64> = values.iter().map(|value| (value - middle).abs()).collect();
    (values.len() > 1 && middle > 0.0).then(|| median(&deviations) / middle)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outlier_moves_neither_figure() {
        assert_eq!(median(&[4.0, 1.0, 3.0, 2.0]), 2.5);
        assert_eq!(median(&[9.0, 10.0, 11.0, 10.0, 500.0]), 10.0);
        assert_eq!(spread(&[9.0, 10.0, 11.0, 10.0, 500.0]), Some(0.1));
        assert_eq!(spread(&[1.0]), None);
    }
}
