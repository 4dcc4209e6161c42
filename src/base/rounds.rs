//! Timing, for the benchmark.

use std::time::Instant;

/// The seconds that each of some rounds takes, sorted.
pub(crate) fn rounds(count: usize, mut round: impl FnMut(usize)) -> Vec<f64> {
    let timed = |number: usize| {
        let start = Instant::now();
        round(number);
        start.elapsed().as_secs_f64()
    };
    let mut seconds: Vec<f64> = (0..count).map(timed).collect();
    seconds.sort_by(f64::total_cmp);
    seconds
}
