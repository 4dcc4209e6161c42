//! What every other module needs: errors, warnings, progress, ids and grouping.

pub(crate) mod error;
pub(crate) mod groups;
pub(crate) mod ids;
pub(crate) mod progress;
#[cfg(feature = "internals")]
pub(crate) mod rounds;
pub(crate) mod text;
pub(crate) mod warnings;

use rayon::prelude::*;

/// Runs `make` on all cores and hands the results to `take` in order. Only a few results exist at
/// a time, and `take` overlaps with the making of the next ones.
pub(crate) fn in_waves<T: Sync, R: Send, E: Send>(
    items: &[T],
    make: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let mut made: Vec<R> = Vec::new();
    for wave in items.chunks(rayon::current_num_threads() * 4) {
        let (taken, next) = rayon::join(
            || made.into_iter().try_for_each(&mut take),
            || wave.par_iter().with_max_len(1).map(&make).collect(),
        );
        taken?;
        made = next;
    }
    made.into_iter().try_for_each(take)
}
